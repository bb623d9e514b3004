export { FakePrinter } from './printer.js';
export type { FakePrinterEvents, FakePrinterOptions, PrinterAddress } from './printer.js';
export type { Job, JobOutcome } from './job.js';
