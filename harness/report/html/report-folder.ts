import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withLock } from '../../system/lock.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { printable } from '../../system/text/printable.js';

export const INDEX_FILE = 'index.html';

// Written first, so that a killed run's folder can be replaced. Not hidden: CI uploads drop hidden files.
const MARK_FILE = 'ppdproof-report.txt';
const MARK = 'Open index.html in a browser. ppdproof replaces this folder when --html names it again.\n';
const SUBFOLDERS = ['logs', 'pictures'];
const REPLACEABLE = /^(logs\/[0-9a-f]{32}\.js|pictures\/[0-9a-f]{32}\.png|\.index\.html\.[0-9a-f]{8}\.draft)$/;
const NEXT_STEP = 'Give --html a new or empty folder.';

/**
 * Refuses a folder that holds anything but a report. Afterwards only the logs and pictures that `fill` gave to
 * `keepOnly` are left or, if it did not get that far, those of the earlier report.
 */
export async function withReportFolder<T>(
  folder: string,
  fill: (keepOnly: (files: string[]) => void) => Promise<T>,
): Promise<T> {
  await claim(folder).catch((error: unknown) => {
    if (error instanceof SetupError) throw error;
    throw new SetupError(`Cannot write a report into ${folder}: ${messageOf(error)}. ${NEXT_STEP}`);
  });
  const work = async () => {
    let kept = new Set(await contents(folder));
    try {
      return await fill((files) => (kept = new Set(files)));
    } finally {
      const unused = (await contents(folder)).filter((path) => REPLACEABLE.test(path) && !kept.has(path));
      for (const path of unused) await rm(join(folder, path), { force: true });
    }
  };
  // A dump locks its own folder, and would wait for ever if it were given this one.
  const busy = new AbortController();
  return withLock(join(folder, 'logs'), work, { signal: busy.signal, onWait: () => busy.abort() }).catch(
    (error: unknown) => {
      if (!busy.signal.aborted) throw error;
      throw new SetupError(`Another run is writing its report into ${folder}. ${NEXT_STEP}`);
    },
  );
}

async function claim(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  const paths = await contents(folder);
  const isOwn = (path: string) => path === MARK_FILE || path === INDEX_FILE || REPLACEABLE.test(path);
  const foreign = paths.includes(MARK_FILE) ? paths.find((path) => !isOwn(path)) : paths[0];
  if (foreign !== undefined) {
    throw new SetupError(`${folder} holds ${printable(foreign)}, which is no part of an earlier report. ${NEXT_STEP}`);
  }
  await writeFile(join(folder, MARK_FILE), MARK);
  for (const name of SUBFOLDERS) await mkdir(join(folder, name), { recursive: true });
}

/** Links and other folders get a last slash, so that none is taken for a file of the report. */
async function contents(folder: string, prefix = ''): Promise<string[]> {
  const paths: string[][] = [];
  for (const entry of await readdir(join(folder, prefix), { withFileTypes: true })) {
    const path = prefix + entry.name;
    if (entry.isDirectory() && SUBFOLDERS.includes(path)) paths.push(await contents(folder, `${path}/`));
    else paths.push([entry.isFile() ? path : `${path}/`]);
  }
  return paths.flat();
}
