import { FakePrinter, type FakePrinterOptions, type Job } from '../../fake-printer/index.js';
import { deviceUri } from './pinning.js';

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

const PPD_QUEUE: QueueKind = {
  // lpadmin decides whether a file is a valid PPD.
  recognises: () => true,
  input: 'printer.ppd',
  lpadminArguments: (ppd, socket) => ['-v', deviceUri(socket), '-P', ppd],
  async startPrinter(options) {
    const printer = await FakePrinter.start(options);
    return {
      async capture() {
        // A slow printer could take hours to read the rest, so do not wait for it.
        await (options.persona?.bytesPerSecond ? printer.close() : printer.idle());
        return printer.jobs;
      },
      close: () => printer.close(),
    };
  },
};

/** The first match wins, so the PPD queue stays last. */
const QUEUE_KINDS = [PPD_QUEUE];

export function queueKindOf(printerFile: string): QueueKind {
  return QUEUE_KINDS.find((kind) => kind.recognises(printerFile)) ?? PPD_QUEUE;
}
