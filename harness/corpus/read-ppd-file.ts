import { readFileSync, statSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { hasGzipName, isGzip, needsGzip } from '../system/archives/gzip.js';
import { hasCode } from '../system/setup-error.js';
import { MAX_PPD_BYTES } from './ppd-source.js';

export class TooLargeError extends Error {}

/** The bytes of a PPD, unpacked if they are gzipped, whatever the file is called. */
export function readPpdBytes(file: string | Buffer): Buffer {
  const tooLarge = () => new TooLargeError(`it has more than ${MAX_PPD_BYTES / 2 ** 20} MB, the limit for a PPD`);
  if (statSync(file).size > MAX_PPD_BYTES) throw tooLarge();
  const data = readFileSync(file);
  if (!isGzip(data) || data.length < 18) return data;
  // Gzip's trailer gives the size, so one buffer is enough. If the size is wrong, zlib allocates more.
  const chunkSize = Math.min(Math.max(data.readUInt32LE(data.length - 4) + 1, 1 << 14), MAX_PPD_BYTES);
  try {
    return gunzipSync(data, { chunkSize, maxOutputLength: MAX_PPD_BYTES });
  } catch (error) {
    throw hasCode(error, 'ERR_BUFFER_TOO_LARGE') ? tooLarge() : error;
  }
}

/** A file's bytes for a copy called `name`. A stack's plain PPDs have names with `.gz` too, so those are gzipped. */
export function bytesToCopy(name: string, file: string): Buffer {
  const data = readFileSync(file);
  return needsGzip(name, data) && !hasGzipName(file) ? gzipSync(data) : data;
}
