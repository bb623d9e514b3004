import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { parseDocTypes } from '../model/doc-types.js';
import { parseJobOptions, type JobOptions } from '../model/job-options.js';
import { PPD_GENERATORS } from '../model/printer-file.js';
import { isStackPath } from '../stack/sources/sources.js';
import { SetupError } from '../system/setup-error.js';
import { shellLine } from '../system/text/shell-quote.js';
import { didYouMean } from '../system/text/suggest.js';
import { readDataFile } from './data-file.js';
import { CLUSTER_FILES, readClusterSet } from './name-lists.js';
import { controlNames, packedSets, type Suite } from './suite.js';

/** In place of a path, it starts a glob for the names of the stack's own PPDs. */
export const INSTALLED = 'installed:';

const paths = z.union([z.string().min(1), z.array(z.string().min(1)).min(1)], 'must be a path or a list of paths');
const optionCase = z.union(
  [z.string().min(1), z.strictObject({ doc: z.string().min(1), options: z.string().min(1) })],
  'must be options, or a table with doc and options',
);
const controlFile = z.strictObject({
  path_ppds: paths.optional(),
  ppd_generator: z.enum(PPD_GENERATORS).optional(),
  path_docs: paths.optional(),
  doc_types: z.union([z.string(), z.array(z.string()).min(1)], 'must be a type or a list of types').optional(),
  path_digests: z.string().min(1).optional(),
  path_outputs: z.string().min(1).optional(),
  debug_mode: z.boolean().optional(),
  lp_options: z.string().min(1).optional(),
  option_cases: z.array(optionCase).optional(),
  sweep: z.boolean().optional(),
  check: z.boolean().optional(),
  snapshots: z.boolean().optional(),
  keep_outputs: z.boolean().optional(),
  fail_on_warnings: z.boolean().optional(),
  threads_count: z.int().positive().optional(),
  stack: z.string().min(1).optional(),
  packages: z.array(z.string().min(1)).optional(),
  timeout: z.number().positive().optional(),
});

/** Where PPDs come from: a path, some or all of those that the stack has installed. */
export type PpdSelection = { kind: 'path'; path: string } | { kind: 'installed'; names?: string[] };

/** An entry of `option_cases`. Without `doc`, it is for each document. */
export interface OptionCase {
  doc?: string;
  options: JobOptions;
}

/** ChromeOS's harness prints with this, so its digests depend on it. */
export const CHROMEOS_OPTIONS = 'print-color-mode=rgb';

export function defaultControlName(suite: Suite): string {
  const [only, ...others] = testControlNames(suite);
  return only !== undefined && others.length === 0 ? only : 'core_test';
}

/** The names of a suite's test controls: each that has a file, and one for each set. */
export function testControlNames(suite: Suite): string[] {
  const sets = [
    ...packedSets(suite.folder),
    ...(hasClusters(suite) ? ['core'] : []),
    ...(hasClusters(suite, 'small') ? ['ext'] : []),
  ];
  return [...new Set([...controlNames(suite.folder), ...sets.map((set) => `${set}_test`)])];
}

/**
 * A named run of a suite, with absolute paths.
 *
 * It is read from `control/<name>.toml`. Without that file, a name that ends in `_debug` is the control before it with
 * the replay on, `<set>_dump` is `<set>_test` dumped, and `<set>_test` is any set that the suite has.
 */
export async function readControl(suite: Suite, name: string) {
  const known = [...testControlNames(suite), ...(hasClusters(suite) ? ['all_test'] : [])];
  const plain = name.replace(/_debug$/, '');
  const source = [name, plain, plain.replace(/_dump$/, '_test')].find((each) => known.includes(each));
  if (source === undefined) {
    const choice = known.length > 0 ? `Choose one of: ${[...new Set(known)].join(', ')}` : 'Add one, or give --ppds';
    const isFolder = statSync(name, { throwIfNoEntry: false })?.isDirectory();
    const step = isFolder ? `If the folder ${name} is a suite, write ${shellLine(['--suite', name])}` : choice;
    throw new SetupError(`The suite ${suite.folder} has no control ${name}.${didYouMean(name, known)} ${step}.`);
  }
  const path = join(suite.folder, 'control', `${source}.toml`);
  const file = (await readDataFile(path, controlFile)) ?? {};
  const inSuite = (entry: string) => resolve(suite.folder, entry);
  const ppds = [file.path_ppds ?? `ppds_${plain.replace(/_(test|dump)$/, '')}`].flat();
  const dumps = plain.endsWith('_dump');
  const options = file.lp_options ?? (suite.layout === 'chromeos' ? CHROMEOS_OPTIONS : []);
  return {
    name,
    ppds: await Promise.all(ppds.map((entry) => selectPpds(suite, entry))),
    ppdGenerator: file.ppd_generator,
    docs: [file.path_docs ?? suite.docs].flat().map(inSuite),
    docTypes: file.doc_types === undefined ? undefined : parseDocTypes([file.doc_types].flat(), `${path}: doc_types`),
    digests: inSuite(file.path_digests ?? 'digests'),
    /** The file gives that folder, so it must be there. */
    namesDigests: file.path_digests !== undefined && !dumps,
    compareDigests: !dumps || (source.includes('_dump') && file.path_digests !== undefined),
    // The default is below the current folder, since the suite may be an installed package.
    outputs: file.path_outputs ? inSuite(file.path_outputs) : dumps ? resolve('out', name) : undefined,
    debug: plain !== name || (file.debug_mode ?? false),
    options: parseJobOptions([options].flat(), path),
    variants: (file.option_cases ?? []).map((entry): OptionCase =>
      typeof entry === 'string'
        ? { options: parseJobOptions([entry], path) }
        : { doc: entry.doc.normalize('NFC'), options: parseJobOptions([entry.options], path) },
    ),
    sweep: file.sweep,
    check: file.check,
    snapshots: file.snapshots,
    keepOutputs: file.keep_outputs,
    failOnWarnings: file.fail_on_warnings,
    jobs: file.threads_count,
    stack: file.stack && isStackPath(file.stack) ? inSuite(file.stack) : file.stack,
    packages: file.packages,
    timeout: file.timeout,
  };
}

async function selectPpds(suite: Suite, entry: string): Promise<PpdSelection> {
  if (entry.startsWith(INSTALLED)) return { kind: 'path', path: entry };
  const path = resolve(suite.folder, entry);
  const existing = [path, `${path}.tar.xz`].find((each) => existsSync(each));
  if (existing) return { kind: 'path', path: existing };
  if (entry === 'ppds_all') return { kind: 'installed' };
  if (entry !== 'ppds_core' && entry !== 'ppds_ext') return { kind: 'path', path };
  const set = entry === 'ppds_core' ? 'core' : 'ext';
  return { kind: 'installed', names: await readClusterSet(join(suite.folder, suite.clusters), set) };
}

function hasClusters(suite: Suite, size: keyof typeof CLUSTER_FILES = 'large'): boolean {
  return suite.layout === 'ppdproof' && existsSync(join(suite.folder, suite.clusters, CLUSTER_FILES[size]));
}
