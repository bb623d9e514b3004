import type { PrinterFile } from '../model/printer-file.js';
import { ippQueue } from './ipp-queue.js';
import { PPD_QUEUE } from './ppd-queue.js';
import type { QueueKind } from './queue-kind.js';

export const QUEUE_KINDS: Record<PrinterFile['kind'], QueueKind> = {
  ppd: PPD_QUEUE,
  everywhere: ippQueue(() => 'everywhere'),
  driverless: ippQueue((uri) => `driverless:${uri}`),
};
