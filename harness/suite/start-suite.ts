import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { packageFolder } from '../system/folders.js';
import { orUndefined } from '../system/or-undefined.js';
import { hasCode, messageOf, SetupError } from '../system/setup-error.js';
import { INSTALLED } from './control.js';
import { KNOWN_FAILURES_FILE } from './known-failures.js';
import { openSuite } from './suite.js';

export const PPD_FOLDER = 'ppds';
export const CONTROL_FILE = 'control/core_test.toml';

const LISTS = {
  'do_not_test.txt': '# PPDs that are not printed, a name a line; * stands for any text.\n',
  'digests/denylist.txt':
    '# PPDs that are printed but whose digest is not compared, a name a line; * stands for any text.\n',
  [`digests/${KNOWN_FAILURES_FILE}`]: `# PPDs that are known not to print. They still run, and must fail in just this way.
#
# [[failure]]
# cause = "The filter has no support for this model yet."
# reason = "filter-failed"
# ppds = ["example.ppd"]
`,
};

/** Writes the files of a new suite, and gives the names of those that were there already and stay as they were. */
export async function startSuite(folder: string, sources: readonly string[]): Promise<string[]> {
  // Our files beside theirs would make it a suite of our layout, with other documents and options.
  if (orUndefined(() => openSuite(folder))?.layout === 'chromeos') {
    throw new SetupError(`${folder} is a ChromeOS suite. Run it as it is, or convert it with: ppdproof migrate`);
  }
  const files = new Map<string, string | Buffer>(Object.entries(LISTS));
  const ppds = sources.length > 0 ? sources.map((each) => entryFor(each, folder)) : [PPD_FOLDER];
  files.set(CONTROL_FILE, controlText(ppds));
  const documents = join(packageFolder(), 'docs-pdf');
  for (const name of (await readdir(documents)).filter((each) => each.endsWith('.pdf'))) {
    files.set(`docs-pdf/${name}`, await readFile(join(documents, name)));
  }
  const kept: string[] = [];
  try {
    if (sources.length === 0) await mkdir(join(folder, PPD_FOLDER), { recursive: true });
    for (const [name, content] of files) if (!(await writeIfAbsent(join(folder, name), content))) kept.push(name);
  } catch (error) {
    throw new SetupError(`Cannot start a suite in ${folder}: ${messageOf(error)}. Choose a folder you can write to.`);
  }
  return kept;
}

// Sources are named and not copied, so that a run sees the PPDs of the latest build.
function entryFor(source: string, folder: string): string {
  if (source.startsWith(INSTALLED)) return source;
  if (!existsSync(source)) throw new SetupError(`There is no ${source}. Give --ppds a PPD, a folder or an archive.`);
  return relative(resolve(folder), resolve(source)) || '.';
}

function controlText(ppds: string[]): string {
  return `# What \`ppdproof run\` prints. Paths are relative to the suite, the folder above this one.
# core_test_debug also replays each filter outside CUPS, and core_dump keeps the outputs; neither needs a file.
# For another run, such as one with other options, copy this file to <name>_test.toml and give it its own path_digests.

# PPDs, or folders or archives of them.
path_ppds = [${[...new Set(ppds)].map((each) => JSON.stringify(each)).join(', ')}]

# Each PDF here is printed on each PPD.
path_docs = "docs-pdf"

# Written by \`ppdproof run -u\`. Commit it.
path_digests = "digests"

# -u also keeps each output, so that a report can show the pages before and after a change.
keep_outputs = true

# The CUPS to print with. Lay your own filters over it with --overlay.
stack = "debian:bookworm"

# Fail if the run tests less than it seems to, as with an unused overlay or a mistyped option.
fail_on_warnings = true

# Job options, as for lp -o, and the seconds that one job may take.
# lp_options = "print-color-mode=color"
# timeout = 120
`;
}

async function writeIfAbsent(path: string, content: string | Buffer): Promise<boolean> {
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(path, content, { flag: 'wx' });
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    throw error;
  }
}
