import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { FileTree } from '../stack/file-tree.js';
import { SetupError } from '../system/setup-error.js';
import { fileSource } from './installed.js';
import { PPD_NAME, type PpdSource } from './ppd-source.js';
import { isPyppd, pyppdSource } from './pyppd.js';
import { tarSource } from './tar-source.js';

/** What a path of the user's holds. */
export async function pathSources(given: string): Promise<PpdSource[]> {
  const path = resolve(given);
  const status = await stat(path).catch(() => undefined);
  if (!status) throw new SetupError(`There are no PPDs at ${given}: no such file or folder. Check the path.`);
  if (status.isDirectory()) {
    const files = new FileTree('/')
      .walk(path)
      .filter((file) => PPD_NAME.test(file) && !basename(file).startsWith('._'));
    if (files.length === 0) throw new SetupError(`${given} holds no .ppd or .ppd.gz file. Check the path.`);
    return files.map((file) => fileSource(file));
  }
  if (/\.(tar(\.\w+)?|t[gx]z)$/i.test(path)) return [tarSource(path)];
  return [(await isPyppd(path)) ? pyppdSource(path) : fileSource(path)];
}
