import type { FakePrinterOptions, Job } from '../../fake-printer/index.js';

/** One way to make a CUPS queue from a printer's file, with the printer that the queue sends to. */
export interface QueueKind {
  /** The name of the printer's file in the container's inputs. */
  input: string;
  /** The stack makes the PPD, perhaps after lpadmin has ended. */
  generatesPpd?: boolean;
  /** Both paths are the container's. */
  lpadminArguments(printerFile: string, socket: string): string[];
  startPrinter(
    options: FakePrinterOptions,
    queue: { printerFile: string; onRefusal(why: string): void },
  ): Promise<RunningPrinter>;
}

export interface RunningPrinter {
  /** Called once, after the container has ended. */
  capture(): Promise<readonly Job[]>;
  /** Writes the case's output, unless that is just the jobs' files. Returns its path. */
  writeOutput?(jobs: readonly Job[], generatedPpd: Buffer): Promise<string>;
  close(): Promise<void>;
}
