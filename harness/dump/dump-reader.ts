import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { openTar } from '../system/archives/open-tar.js';
import { tarMembers } from '../system/archives/tar-members.js';
import { hashOf } from '../system/content-hash.js';
import { removeFolder, type Scratch } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import type { DumpedCase } from './manifest.js';

const LIMITS = { memberBytes: 2 ** 31, totalBytes: 2 ** 37 };

/** Gets single files out of a dump. An archive is unpacked when it is first needed, and removed with its last case. */
export class DumpReader {
  private readonly unpacked = new Map<string, Promise<string>>();
  private readonly remaining = new Map<string | undefined, number>();

  constructor(
    private readonly folder: string,
    cases: readonly DumpedCase[],
    private readonly scratch: Scratch,
  ) {
    for (const { archive } of cases) this.remaining.set(archive, (this.remaining.get(archive) ?? 0) + 1);
  }

  /** The case's file with that ending, as it is in the archive. */
  async file({ archive, stem }: DumpedCase, ending: string): Promise<string | undefined> {
    if (archive === undefined) return undefined;
    const unpacking = this.unpacked.get(archive) ?? this.unpack(archive);
    this.unpacked.set(archive, unpacking);
    const path = join(await unpacking, hashOf(`${stem}${ending}`));
    return existsSync(path) ? path : undefined;
  }

  /** Unpacks the case's file with that ending and `.gz` into `folder`. */
  async gunzipped(dumped: DumpedCase, ending: string, folder: string): Promise<string | undefined> {
    const [source, target] = [await this.file(dumped, `${ending}.gz`), join(folder, ending)];
    if (source && !existsSync(target)) {
      await pipeline(createReadStream(source), createGunzip({ chunkSize: 1 << 20 }), createWriteStream(target)).catch(
        (error: unknown) => {
          throw this.damaged(dumped.archive, error);
        },
      );
    }
    return source && target;
  }

  async release({ archive }: DumpedCase): Promise<void> {
    const left = (this.remaining.get(archive) ?? 0) - 1;
    this.remaining.set(archive, left);
    const folder = left === 0 && archive && (await this.unpacked.get(archive)?.catch(() => undefined));
    if (folder) await removeFolder(folder);
  }

  private async unpack(archive: string): Promise<string> {
    const folder = await this.scratch.folder('archive');
    try {
      for await (const { path, data } of tarMembers(openTar(join(this.folder, archive)), () => true, LIMITS)) {
        await writeFile(join(folder, hashOf(path)), data);
      }
    } catch (error) {
      throw this.damaged(archive, error);
    }
    return folder;
  }

  private damaged(archive: string | undefined, error: unknown): SetupError {
    return new SetupError(`Cannot read ${join(this.folder, archive ?? '')}: ${messageOf(error)}. Make the dump again.`);
  }
}
