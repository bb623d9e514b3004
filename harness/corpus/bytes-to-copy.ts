import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { hasGzipName, needsGzip } from '../system/archives/gzip.js';

/** A file's bytes for a copy called `name`. A stack's plain PPDs have names with `.gz` too, so those are gzipped. */
export function bytesToCopy(name: string, file: string): Buffer {
  const data = readFileSync(file);
  return needsGzip(name, data) && !hasGzipName(file) ? gzipSync(data) : data;
}
