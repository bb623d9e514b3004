import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { DEFAULT_MAX_OUTPUT, DEFAULT_TIMEOUT } from '../model/defaults.js';
import { DEFAULT_DOC_TYPES, parseDocTypes, type DocTypeName } from '../model/doc-types.js';
import type { Listeners } from '../model/events.js';
import type { Rules } from '../model/expectation.js';
import { optionText, parseJobOptions, type JobOptions } from '../model/job-options.js';
import type { PpdGenerator } from '../model/printer-file.js';
import type { RunFlags } from '../model/run-flags.js';
import type { CaseTask } from '../model/task.js';
import type { DebianOptions } from '../stack/sources/debian/debian.js';
import { readBaseline, type Baseline } from '../suite/baseline.js';
import {
  defaultControlName,
  readControl,
  testControlNames,
  type OptionCase,
  type PpdSelection,
} from '../suite/control.js';
import { readSuiteDecoders } from '../suite/decoders-file.js';
import { NameList } from '../suite/name-lists.js';
import { readPersona } from '../suite/persona-file.js';
import { readRecordedStack } from '../suite/provenance.js';
import { controlNames, openSuite, type Suite } from '../suite/suite.js';
import { hashOf } from '../system/content-hash.js';
import { SetupError } from '../system/setup-error.js';
import { parseShard, type Shard } from './shards/shard.js';

export interface RunOptions extends RunFlags, Listeners {
  /** Ends the run early; its results then say `interrupted`. */
  signal?: AbortSignal;
}

/** The flags, with the control and the defaults filled in. Each step takes only the groups that it needs. */
export interface Settings {
  control?: string;
  /** Absent when the PPDs were given and no suite or control was. */
  suite?: Suite;
  /** What the cases are made of. `variants` are the control's option cases. */
  sources: {
    ppds: PpdSelection[];
    ppdGenerator?: PpdGenerator;
    docs: string[];
    docTypes: readonly DocTypeName[];
    /** No flag changes the control's documents. */
    hasOwnDocs: boolean;
    options: JobOptions;
    variants: OptionCase[];
    sweep: boolean;
  };
  /** Which of them are printed. `historyKey` names the record that `--last-failed` reads. */
  filter: Pick<RunFlags, 'grep' | 'passWithNoCases' | 'lastFailed'> & { shard?: Shard; historyKey: string };
  job: Pick<CaseTask, 'baseOptions' | 'persona' | 'decoders' | 'timeout' | 'maxOutput'> &
    Pick<RunFlags, 'ppdGenerator'>;
  stack: Pick<RunFlags, 'stack' | 'overlays' | 'runtime'> &
    Pick<DebianOptions, 'packages' | 'controlPackages' | 'recorded'>;
  pool: { jobs: number; elastic: boolean };
  rules: Rules;
  digests?: string;
  /** False where the digests folder serves only for its known failures. */
  compareDigests: boolean;
  /** What `-u` stores beside the digests. */
  attachments: { snapshots: boolean; outputs: boolean };
  outputs?: string;
  /** The control names a folder to dump into, whatever the flags say. */
  controlDumps: boolean;
  debug: boolean;
  check: boolean;
  failOnWarnings?: boolean;
}

/** `sides` are those of a comparison. */
export async function resolveSettings(given: RunFlags, sides: readonly string[] = []): Promise<Settings> {
  const { update, strict, repeat, grep, passWithNoCases, lastFailed, overlays, runtime } = given;
  const shard = given.shard === undefined ? undefined : parseShard(given.shard);
  const suite = openSuite(given.suite);
  const hasNoControl = given.ppds?.length && given.control === undefined && given.suite === undefined;
  const control = hasNoControl ? undefined : await readControl(suite, given.control ?? defaultControlName(suite));
  const digests = given.digests === undefined ? control?.digests : resolve(given.digests);
  const outputs =
    given.outputs === undefined ? control?.outputs : given.outputs === false ? undefined : resolve(given.outputs);
  checkDigestsFolder(digests, given.digests !== undefined || control?.namesDigests === true, update);
  if (digests && outputs && `${digests}/`.startsWith(`${outputs}/`)) {
    throw new SetupError(
      `The dump in ${outputs} would replace the digests in ${digests}. Give --outputs another folder.`,
    );
  }
  const ppds: PpdSelection[] = given.ppds?.length
    ? given.ppds.map((path) => ({ kind: 'path', path }))
    : (control?.ppds ?? []);
  const sets = ppds.map((each) => (each.kind === 'path' ? resolve(each.path) : String(each.names)));
  const historyKey = hashOf(control ? suite.folder : '', sides.join('\0'), ...sets);
  const ppdGenerator = given.ppdGenerator ?? control?.ppdGenerator;
  const jobs = given.jobs ?? control?.jobs;
  return {
    control: control?.name,
    suite: control && suite,
    sources: {
      ppds,
      ppdGenerator,
      docs: given.docs?.length ? given.docs : (control?.docs ?? [join(suite.folder, suite.docs)]),
      docTypes: given.docTypes?.length ? parseDocTypes(given.docTypes) : (control?.docTypes ?? DEFAULT_DOC_TYPES),
      hasOwnDocs: !given.docs?.length && !given.docTypes?.length,
      options: parseJobOptions(given.options ?? []),
      variants: control?.variants ?? [],
      sweep: given.sweep ?? control?.sweep ?? false,
    },
    filter: { grep, passWithNoCases, lastFailed, shard, historyKey },
    job: {
      ppdGenerator,
      baseOptions: control?.options ?? {},
      persona: given.persona === undefined ? undefined : await readPersona(given.persona),
      decoders: await readSuiteDecoders(suite),
      timeout: given.timeout ?? control?.timeout ?? DEFAULT_TIMEOUT,
      maxOutput: given.maxOutput ?? DEFAULT_MAX_OUTPUT,
    },
    stack: {
      stack: given.stack ?? control?.stack,
      packages: given.packages,
      controlPackages: control?.packages,
      recorded: digests === undefined ? undefined : await readRecordedStack(digests, 'note'),
      overlays,
      runtime,
    },
    pool: { jobs: jobs ?? availableParallelism(), elastic: jobs === undefined },
    rules: { update, strict, repeat },
    digests,
    compareDigests: given.digests !== undefined || update === true || control?.compareDigests !== false,
    attachments: { snapshots: control?.snapshots ?? true, outputs: given.keepOutputs ?? control?.keepOutputs ?? false },
    outputs,
    controlDumps: control?.outputs !== undefined,
    debug: given.debug ?? control?.debug ?? false,
    check: given.check ?? control?.check ?? false,
    failOnWarnings: given.failOnWarnings ?? control?.failOnWarnings,
  };
}

export async function baselineFor({ digests, suite, compareDigests }: Settings): Promise<Baseline> {
  if (digests === undefined) return { tables: new Map(), denylist: new NameList(), knownFailures: [] };
  const baseline = await readBaseline(digests, suite?.layout === 'chromeos' ? suite.folder : undefined);
  return compareDigests ? baseline : { ...baseline, tables: new Map(), provenance: undefined };
}

/** The settings of each of the suite's controls. */
export function controlSettings(suite = openSuite()): Promise<Settings[]> {
  const resolveControl = (control: string) =>
    resolveSettings({ suite: suite.folder, control, update: true, outputs: false });
  return Promise.all(testControlNames(suite).map(resolveControl));
}

/** The settings of the controls that keep their digests in the same folder. */
export async function siblingSettings({ suite, digests }: Pick<Settings, 'suite' | 'digests'>): Promise<Settings[]> {
  return (await controlSettings(suite)).filter((other) => other.digests === digests);
}

/** A row does not say which `lp_options` it was printed with, so controls that differ in them would overwrite each other's. */
export async function refuseMixedOptions({ control, suite, digests, job }: Settings): Promise<void> {
  // A set without a control file may never be run.
  const written = suite ? controlNames(suite.folder) : [];
  const other = (await siblingSettings({ suite, digests })).find(
    (each) => written.includes(each.control ?? '') && optionText(each.job.baseOptions) !== optionText(job.baseOptions),
  );
  if (!other) return;
  throw new SetupError(
    `The controls ${control} and ${other.control} have different lp_options and share ${digests}. Give each its own path_digests.`,
  );
}

function checkDigestsFolder(folder: string | undefined, isNamed: boolean, update = false): void {
  if (folder === undefined) {
    if (update) throw new SetupError('-u has nowhere to record digests. Add --digests DIR, or name a control.');
  } else if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new SetupError(`${folder} is a file. Give --digests the folder that holds the .digests files.`);
  } else if (!existsSync(folder) && isNamed && !update) {
    // A mistyped path would otherwise pass every case unverified.
    throw new SetupError(`There is no digests folder ${folder}. Check the path, or record digests there with -u.`);
  }
}
