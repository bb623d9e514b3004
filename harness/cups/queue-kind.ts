import type { FakePrinterOptions, Job } from '../../fake-printer/index.js';

/** One way to make a CUPS queue from a printer's file, with the printer that the queue sends to. */
export interface QueueKind {
  recognises(printerFile: string): boolean;
  /** The name of the printer's file in the container's inputs. */
  input: string;
  /** Both paths are the container's. */
  lpadminArguments(printerFile: string, socket: string): string[];
  /** `capture` is called once, after the container has ended. */
  startPrinter(options: FakePrinterOptions): Promise<{ capture(): Promise<readonly Job[]>; close(): Promise<void> }>;
}
