import { statSync } from 'node:fs';
import { hashOfFile } from '../system/content-hash.js';

/** Hashes of files' content, each computed again only if the file has changed. Nothing is kept from one run to the next. */
export class FileHashes {
  private readonly known = new Map<string, { version: string; hash: Promise<string> }>();

  of(file: string): Promise<string> {
    const { ino, size, ctimeNs } = statSync(file, { bigint: true });
    const version = `${ino} ${size} ${ctimeNs}`;
    let entry = this.known.get(file);
    if (entry?.version !== version) this.known.set(file, (entry = { version, hash: hashOfFile(file) }));
    return entry.hash;
  }
}
