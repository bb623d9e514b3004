import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { isGzip } from '../system/gzip.js';

const GZ = /\.gz$/i;

/** A file's bytes for a copy called `name`. A stack's plain PPDs have names with `.gz` too, so those are gzipped. */
export function bytesToCopy(name: string, file: string): Buffer {
  const data = readFileSync(file);
  return GZ.test(name) && !GZ.test(file) && !isGzip(data) ? gzipSync(data) : data;
}
