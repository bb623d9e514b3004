import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { rowTitle, type StoredName } from '../model/case.js';
import { SNAPSHOT_FORMAT, type Snapshot } from '../model/snapshot.js';
import { byBytes } from '../system/byte-order.js';
import { hashOf } from '../system/content-hash.js';
import { hasCode } from '../system/setup-error.js';
import type { Baseline } from './baseline.js';
import { rowKey } from './digest-file.js';
import { formatSnapshot, parseSnapshot, type CaseSnapshot } from './snapshot-text.js';

export const SNAPSHOTS_FOLDER = 'snapshots';
const HEADING = '# ppdproof snapshots, format ';
const MAX_NAME_BYTES = 200;

/** The snapshot of the stored row with that digest, or else why there is none to use. */
export async function findSnapshot(
  folder: string,
  name: StoredName,
  digest: string,
): Promise<Snapshot | { problem: string }> {
  const { cases, isDamaged, format } = await readSnapshotFile(join(folder, SNAPSHOTS_FOLDER, fileName(name.ppd)));
  if (format > SNAPSHOT_FORMAT) return { problem: 'its snapshot is from a newer ppdproof' };
  const found = cases.find(({ doc, options }) => doc === name.doc && options === name.options)?.snapshot;
  if (!found) return { problem: isDamaged ? 'its snapshot is damaged' : 'it has no snapshot' };
  return found.digest === digest
    ? found
    : { problem: 'its snapshot is stale: it is of another digest than the stored one' };
}

/**
 * The snapshot files that must change to match the rows in `tables`, by path; undefined for a file to remove.
 * `fresh` has new snapshots by `rowTitle`. Only the files of `ppds` are looked at, unless `prune` is set.
 */
export async function snapshotEdits(
  folder: string,
  tables: Baseline['tables'],
  { ppds, fresh, prune }: { ppds: Set<string>; fresh: ReadonlyMap<string, Snapshot>; prune: boolean },
): Promise<Map<string, string | undefined>> {
  const from = join(folder, SNAPSHOTS_FOLDER);
  const rows = new Map<string, (StoredName & { digest: string })[]>();
  for (const [doc, table] of tables) {
    for (const row of table.values()) rows.set(row.ppd, [...(rows.get(row.ppd) ?? []), { ...row, doc }]);
  }
  const ppdOf = new Map([...ppds, ...(prune ? rows.keys() : [])].map((ppd) => [fileName(ppd), ppd]));
  const present = prune ? await readdir(from).catch(() => []) : [];
  const edits = new Map<string, string | undefined>();
  for (const name of new Set([...ppdOf.keys(), ...present.map((each) => each.normalize('NFC'))])) {
    const old = await readSnapshotFile(join(from, name));
    const stored = new Map(old.cases.map(({ doc, options, snapshot }) => [rowKey(doc, options), snapshot]));
    const blocks = (rows.get(ppdOf.get(name) ?? '') ?? [])
      .sort((a, b) => byBytes(a.doc, b.doc) || byBytes(a.options, b.options))
      .flatMap((row) => {
        const snapshot = fresh.get(rowTitle(row)) ?? stored.get(rowKey(row.doc, row.options));
        return snapshot?.digest === row.digest ? [formatSnapshot({ ...row, snapshot })] : [];
      });
    const text = blocks.length > 0 ? [`${HEADING}${SNAPSHOT_FORMAT}\n`, ...blocks].join('\n') : undefined;
    // A file without the heading may be the user's own.
    if (text === undefined ? old.format > 0 && old.format <= SNAPSHOT_FORMAT : text !== old.text)
      edits.set(join(from, name), text);
  }
  return edits;
}

function fileName(ppd: string): string {
  const isShort = Buffer.byteLength(ppd) <= MAX_NAME_BYTES && !/[/\0]/.test(ppd);
  return `${isShort ? ppd : hashOf(ppd)}.txt`;
}

/** Reads a snapshot without throwing, since one must not stop a run. `format` is 0 if the file has no heading. */
async function readSnapshotFile(
  path: string,
): Promise<{ text: string; format: number; cases: CaseSnapshot[]; isDamaged: boolean }> {
  try {
    const text = (await readFile(path, 'utf8')).replace(/^\ufeff|\r/g, '');
    const [heading = '', ...blocks] = text.split(/^(?=case: )/m);
    const format = heading.startsWith(HEADING) ? parseInt(heading.slice(HEADING.length)) : 0;
    const cases = format > SNAPSHOT_FORMAT ? [] : blocks.flatMap((block) => parseSnapshot(block) ?? []);
    return { text, format, cases, isDamaged: blocks.length === 0 || cases.length < blocks.length };
  } catch (error) {
    return { text: '', format: 0, cases: [], isDamaged: !hasCode(error, 'ENOENT') };
  }
}
