import { FakePrinter } from '../../fake-printer/index.js';
import type { PrinterFile } from '../model/printer-file.js';
import { ippQueue } from './ipp-queue.js';
import { deviceUri } from './pinning.js';
import type { QueueKind } from './queue-kind.js';

const PPD_QUEUE: QueueKind = {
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

export const QUEUE_KINDS: Record<PrinterFile['kind'], QueueKind> = {
  ppd: PPD_QUEUE,
  everywhere: ippQueue(() => 'everywhere'),
  driverless: ippQueue((uri) => `driverless:${uri}`),
};
