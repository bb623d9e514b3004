export { FakePrinter } from './printer.js';
export type { FakePrinterEvents, FakePrinterOptions, PrinterAddress } from './printer.js';
export type { Job, JobOutcome } from './job.js';
export { answers } from './persona.js';
export type { Persona, Reply, Status } from './persona.js';
export { PERSONAS } from './personas.js';
export { Responder } from './responder.js';
