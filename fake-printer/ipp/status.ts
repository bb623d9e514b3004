import type { Attribute } from './message.js';

export const STATUS = {
  ok: 0,
  okIgnoredAttributes: 1,
  badRequest: 0x400,
  notPossible: 0x404,
  notFound: 0x406,
  tooLarge: 0x408,
  formatNotSupported: 0x40a,
  valuesNotSupported: 0x40b,
  compressionNotSupported: 0x40f,
  compressionError: 0x410,
  formatError: 0x411,
  internalError: 0x500,
  operationNotSupported: 0x501,
  versionNotSupported: 0x503,
} as const;

/** Ends a request with an error status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly unsupported: Attribute[] = [],
  ) {
    super(message);
  }
}
