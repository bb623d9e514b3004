export { FakePrinter } from './printer.js';
export type { FakePrinterEvents, FakePrinterOptions, PrinterAddress } from './printer.js';
export type { Job, JobAttribute, JobOutcome } from './job.js';
export { answers } from './persona.js';
export type { Persona, Reply, Status } from './persona.js';
export { PERSONAS } from './personas.js';
export { Responder } from './responder.js';
export { readPrinterAttributes } from './ipp/saved-response.js';
