import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, readdir, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { byBytes } from '../system/byte-order.js';
import { removeFolder } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { readBaseline } from './baseline.js';
import { CHROMEOS_OPTIONS } from './control.js';
import { KNOWN_FAILURES_FILE } from './known-failures.js';
import { CLUSTER_FILES } from './name-lists.js';
import { openSuite, packedSets, type Suite } from './suite.js';

/** Where the old digests are kept. No control names it. */
export const OLD_DIGESTS = 'digests-chromeos';

/** Copies a ChromeOS suite into our layout, with no digests yet, and gives the names of its controls. */
export async function migrateSuite(from: string, to: string): Promise<string[]> {
  const suite = openSuite(from);
  if (suite.layout !== 'chromeos') throw new SetupError(`${from} is in ppdproof's layout already. Run it as it is.`);
  const sets = packedSets(suite.folder);
  if (sets.length === 0) throw new SetupError(`${from} has no PPDs. Add a ppds_<set>.tar.xz to it.`);
  const target = await realPathOf(resolve(to));
  if (`${target}${sep}`.startsWith(`${await realpath(suite.folder)}${sep}`)) {
    throw new SetupError(`${to} is inside ${from}, which must stay as it is. Choose a folder outside it.`);
  }
  if (existsSync(target) && (await readdir(target).catch(() => undefined))?.length !== 0) {
    throw new SetupError(`${to} is there already. Choose a new folder.`);
  }
  // Half a suite would run, and pass, so the folder appears whole or not at all.
  const draft = `${target}.${process.pid}.draft`;
  try {
    await writeSuite(suite, sets, draft);
    await rename(draft, target);
  } catch (error) {
    if (existsSync(draft)) await removeFolder(draft);
    if (error instanceof SetupError) throw error;
    throw new SetupError(`Cannot copy ${from} to ${to}: ${messageOf(error)}. Fix that, and run again.`);
  }
  return sets.map((set) => `${set}_test`);
}

async function writeSuite({ folder, docs, clusters }: Suite, sets: string[], to: string): Promise<void> {
  const { denylist } = await readBaseline(join(folder, 'digests'), folder);
  const unmoved = [
    'do_not_test.txt',
    `digests/${KNOWN_FAILURES_FILE}`,
    ...sets.flatMap((set) => [`ppds_${set}`, `ppds_${set}.tar.xz`]),
  ];
  const places = Object.entries({
    [docs]: 'docs-pdf',
    digests: OLD_DIGESTS,
    ...Object.fromEntries(Object.values(CLUSTER_FILES).map((name) => [join(clusters, name), join('clusters', name)])),
    ...Object.fromEntries(unmoved.map((name) => [name, name])),
  });
  for (const name of ['control', 'clusters', 'digests']) await mkdir(join(to, name), { recursive: true });
  for (const [old, name] of places) if (existsSync(join(folder, old))) await copy(join(folder, old), join(to, name));
  const names = denylist.patterns.toSorted(byBytes);
  await writeFile(join(to, 'digests/denylist.txt'), names.map((name) => `${name}\n`).join(''));
  for (const set of sets) await writeFile(join(to, 'control', `${set}_test.toml`), controlText(set));
}

function controlText(set: string): string {
  return `path_ppds = ${JSON.stringify(`ppds_${set}`)}
path_docs = "docs-pdf"
path_digests = "digests"
# ChromeOS's harness prints with this.
lp_options = "${CHROMEOS_OPTIONS}"
`;
}

// fs.cp would keep read-only modes, and links that lead back into the original.
async function copy(from: string, to: string): Promise<void> {
  if (!(await stat(from)).isDirectory()) return pipeline(createReadStream(from), createWriteStream(to));
  await mkdir(to);
  for (const name of await readdir(from)) await copy(join(from, name), join(to, name));
}

async function realPathOf(path: string): Promise<string> {
  return existsSync(path) ? realpath(path) : join(await realPathOf(dirname(path)), basename(path));
}
