import { PPD_QUEUE } from './ppd-queue.js';
import type { QueueKind } from './queue-kind.js';

/** The first match wins, so the PPD queue stays last. */
const QUEUE_KINDS = [PPD_QUEUE];

export function queueKindOf(printerFile: string): QueueKind {
  return QUEUE_KINDS.find((kind) => kind.recognises(printerFile)) ?? PPD_QUEUE;
}
