import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';
import { orUndefined } from '../system/or-undefined.js';

let known: string | undefined;

/** Results depend on our own code, such as masks and decoders. With all of it in the key, no change needs a version bump. */
export function codeHash(): string {
  return (known ??= hashOf(...ownCodeFiles().map((file) => readFileSync(file))));
}

/** The versions of the libraries that read outputs and documents. */
export function libraryVersions(): string {
  const folders = (name: string) => createRequire(import.meta.url).resolve.paths(name) ?? [];
  const versionIn = (file: string) =>
    orUndefined(() => (JSON.parse(readFileSync(file, 'utf8')) as { version: string }).version);
  return ['pdf-lib', 'sharp']
    .map((name) =>
      folders(name)
        .map((folder) => versionIn(join(folder, name, 'package.json')))
        .find(Boolean),
    )
    .join();
}

export function ownCodeFiles(): string[] {
  const top = fileURLToPath(new URL('../..', import.meta.url));
  return ['harness', 'fake-printer'].flatMap((folder) =>
    readdirSync(join(top, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
      .sort(byBytes)
      .map((name) => join(top, folder, name)),
  );
}
