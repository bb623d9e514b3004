import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import type { RuntimeName } from '../stack/runtime.js';
import { defaultControlName, readControl, testControlNames, type PpdSelection } from '../suite/control.js';
import { parseJobOptions, type JobOptions } from '../model/job-options.js';
import { openSuite, type Suite } from '../suite/suite.js';
import { SetupError } from '../system/setup-error.js';
import { DEFAULT_MAX_OUTPUT, DEFAULT_TIMEOUT } from '../model/defaults.js';
import type { EvidenceReceiver } from '../model/evidence.js';
import { readPersona, type Persona } from '../suite/persona-file.js';
import type { RunEvent } from '../model/results.js';
import { parseShard } from './shards/shard.js';

/** The flags of `ppdproof run`. Each overrides the control. */
export interface RunOptions {
  control?: string;
  suite?: string;
  ppds?: string[];
  docs?: string[];
  digests?: string;
  update?: boolean;
  /** A folder to dump into; false for none, whatever the control says. */
  outputs?: string | false;
  debug?: boolean;
  /** Each as for `lp -o`. */
  options?: string[];
  /** Add option cases derived from each PPD. */
  sweep?: boolean;
  /** Judge the content of each output. */
  check?: boolean;
  /** How the printer answers: the name of a persona, or a JSON file. */
  persona?: string;
  stack?: string;
  overlays?: string[];
  runtime?: RuntimeName;
  jobs?: number;
  /** Seconds for one job. */
  timeout?: number;
  /** Megabytes for one job. */
  maxOutput?: number;
  repeat?: number;
  strict?: boolean;
  /** Any warning fails the run, and `update` then writes nothing. */
  failOnWarnings?: boolean;
  grep?: string;
  /** A `grep` that matches nothing gives a run without cases, and no error. */
  passWithNoCases?: boolean;
  lastFailed?: boolean;
  /** False prints every case, and keeps none for later runs. */
  cache?: boolean;
  /** One part of the cases, such as `1/4`. */
  shard?: string;
  /** The address of a Redis server, whose workers then print the cases. */
  queue?: string;
  /** Ends the run early; its results then say `interrupted`. */
  signal?: AbortSignal;
  onEvent?: (event: RunEvent) => void;
  /** Gets the log and the pictures of each case that has any. */
  onEvidence?: EvidenceReceiver;
}

/** The options with the control and the defaults filled in. */
export interface Settings extends Omit<RunOptions, 'suite' | 'ppds' | 'docs' | 'options' | 'persona' | 'outputs'> {
  /** Absent when the PPDs were given and no suite or control was. */
  suite?: Suite;
  ppds: PpdSelection[];
  docs: string[];
  options: JobOptions;
  outputs?: string;
  /** The two sides, in a comparison. */
  comparing?: string[];
  /** As for a stack. */
  keepMimeOrder?: boolean;
  baseOptions: JobOptions;
  persona?: Persona;
  /** The control's option cases. */
  variants: JobOptions[];
  debug: boolean;
  /** False where the digests folder serves only for its known failures. */
  compareDigests: boolean;
  jobs: number;
  /** Nobody has asked for that number, so idle cores may take more. */
  elastic: boolean;
  timeout: number;
  maxOutput: number;
}

export async function resolveSettings(given: RunOptions): Promise<Settings> {
  if (given.shard !== undefined) parseShard(given.shard);
  const suite = openSuite(given.suite);
  const standsAlone = given.ppds?.length && given.control === undefined && given.suite === undefined;
  const control = standsAlone ? undefined : await readControl(suite, given.control ?? defaultControlName(suite));
  const digests = given.digests === undefined ? control?.digests : resolve(given.digests);
  const outputs =
    given.outputs === undefined ? control?.outputs : given.outputs === false ? undefined : resolve(given.outputs);
  checkDigestsFolder(digests, given.digests !== undefined || control?.namesDigests === true, given.update);
  if (digests && outputs && `${digests}/`.startsWith(`${outputs}/`)) {
    throw new SetupError(
      `The dump in ${outputs} would replace the digests in ${digests}. Give --outputs another folder.`,
    );
  }
  return {
    ...given,
    control: control?.name,
    suite: control && suite,
    ppds: given.ppds?.length ? given.ppds.map((path) => ({ kind: 'path', path })) : (control?.ppds ?? []),
    docs: given.docs?.length ? given.docs : (control?.docs ?? [join(suite.folder, suite.docs)]),
    digests,
    options: parseJobOptions(given.options ?? []),
    baseOptions: control?.options ?? {},
    persona: given.persona === undefined ? undefined : await readPersona(given.persona),
    variants: control?.variants ?? [],
    sweep: given.sweep ?? control?.sweep,
    check: given.check ?? control?.check,
    failOnWarnings: given.failOnWarnings ?? control?.failOnWarnings,
    compareDigests: given.digests !== undefined || given.update === true || control?.compareDigests !== false,
    outputs,
    debug: given.debug ?? control?.debug ?? false,
    stack: given.stack ?? control?.stack,
    jobs: given.jobs ?? control?.jobs ?? availableParallelism(),
    elastic: (given.jobs ?? control?.jobs) === undefined,
    timeout: given.timeout ?? control?.timeout ?? DEFAULT_TIMEOUT,
    maxOutput: given.maxOutput ?? DEFAULT_MAX_OUTPUT,
  };
}

/** The settings of each of the suite's controls. */
export function controlSettings({ suite = openSuite(), signal }: Settings): Promise<Settings[]> {
  return Promise.all(
    testControlNames(suite).map((control) =>
      resolveSettings({ suite: suite.folder, control, update: true, outputs: false, signal }),
    ),
  );
}

/** Those that keep their digests in the same folder. */
export async function siblingSettings(settings: Settings): Promise<Settings[]> {
  return (await controlSettings(settings)).filter(({ digests }) => digests === settings.digests);
}

function checkDigestsFolder(folder: string | undefined, isNamed: boolean, update = false): void {
  if (folder === undefined) {
    if (update) throw new SetupError('-u has nowhere to record digests. Add --digests DIR, or name a control.');
  } else if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new SetupError(`${folder} is a file. Give --digests the folder that holds the .digests files.`);
  } else if (!existsSync(folder) && isNamed && !update) {
    // A slip in the path would otherwise pass every case unverified.
    throw new SetupError(`There is no digests folder ${folder}. Check the path, or record digests there with -u.`);
  }
}
