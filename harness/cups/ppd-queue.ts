import { FakePrinter } from '../../fake-printer/index.js';
import { deviceUri } from './pinning.js';
import type { QueueKind } from './queue-kind.js';

export const PPD_QUEUE: QueueKind = {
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
