import { statSync } from 'node:fs';
import { BESIDE } from '../cups/replay-script.js';
import { MANIFEST_FILE, readManifest, type Manifest } from '../dump/manifest.js';
import { fetchPpds } from '../corpus/catalog.js';
import { ResultCache } from '../cache/result-cache.js';
import { caseTitle, type CaseName } from '../model/case.js';
import { checkDocuments } from '../plan/check-documents.js';
import type { PrintTask } from '../execute/capture-case.js';
import { baselineFor } from '../judge/expectations.js';
import { grepCases } from '../plan/cases.js';
import { prepare, sandboxFor, type Plan } from '../plan/plan.js';
import type { CaseResult } from '../model/results.js';
import { selectPpds } from '../plan/select-ppds.js';
import type { RunOptions, Settings } from '../plan/settings.js';
import { takePart } from '../plan/shards/part.js';
import { shardRecord, type ShardRecord } from '../plan/shards/shard-record.js';
import { overlayWarnings } from '../run/warnings/overlay-warnings.js';
import { suiteWarnings } from '../plan/suite-warnings.js';
import type { Warning } from '../model/warning.js';
import { stackFingerprint } from '../stack/fingerprint.js';
import type { Sandbox } from '../stack/sandbox.js';
import { NameList } from '../suite/name-lists.js';
import { looksLikeRoot, STACK_CHOICES } from '../stack/stack.js';
import { hashOf } from '../system/content-hash.js';
import type { Scratch } from '../system/scratch.js';
import { SetupError } from '../system/setup-error.js';
import { dumpSide, type DumpSide } from './dump-side.js';
import { liveSide } from './live-side.js';
import type { Side } from '../explain/side.js';

export interface Sides {
  before: Side;
  after: Side;
  cases: CaseName[];
  doNotTest: NameList;
  /** Once the cases are done. */
  warnings(cases: readonly CaseResult[], shard?: ShardRecord): Promise<Warning[]>;
  /** Whose Ghostscript draws the pages of both. */
  renderer(): Promise<Sandbox>;
  /** Undefined without `--shard`. */
  shardRecord(given: RunOptions): Promise<ShardRecord | undefined>;
}

/** What the user named for a side. */
export interface Named {
  name: string;
  manifest?: Manifest;
}

export async function readNamed(name: string): Promise<Named> {
  const isFolder = statSync(name, { throwIfNoEntry: false })?.isDirectory();
  const manifest = isFolder ? await readManifest(name) : undefined;
  if (isFolder && !manifest && !/^(host$|debian:|image:)/.test(name) && !looksLikeRoot(name)) {
    throw new SetupError(
      `${name} is neither a dump nor a stack: it has no ${MANIFEST_FILE}, and no usr or bin folder. Give a folder that run --outputs wrote, or ${STACK_CHOICES}.`,
    );
  }
  return { name, manifest };
}

/** With `fromDumps` the cases are those of the dumps, and a stack prints the PPDs and documents that they hold. */
export async function planComparison(
  [before, after]: [Named, Named],
  settings: Settings,
  { fromDumps, givenStack }: { fromDumps: boolean; givenStack?: string },
  scratch: Scratch,
) {
  if (after.manifest && settings.overlays?.length)
    throw new SetupError(`--overlay goes on the side after, and ${after.name} is a dump. Name a stack there.`);
  if (givenStack !== undefined && !(before.manifest && after.manifest)) {
    throw new SetupError(
      `--stack ${givenStack} would not be used: compare takes its stacks as BEFORE and AFTER, and --stack only names the one that draws the pages of two dumps. Leave it out.`,
    );
  }
  const sandboxOf = (stack: string | undefined, overlays?: string[]) =>
    sandboxFor({ ...settings, stack, overlays }, scratch);
  const plans = [
    { ...before, sandbox: sandboxOf(before.manifest ? (after.manifest ? settings.stack : after.name) : before.name) },
    { ...after, sandbox: sandboxOf(after.manifest ? settings.stack : after.name, settings.overlays) },
  ] as const;
  const live = plans.filter(({ manifest }) => !manifest);
  const prepared = new Map<object, Plan>();
  for (const plan of fromDumps ? [] : live.length > 0 ? live : [plans[0]])
    prepared.set(plan, await prepare({ ...settings, shard: undefined, lastFailed: false }, scratch, plan.sandbox));

  const dumped = plans.flatMap(({ manifest }) => manifest?.cases ?? []).filter(({ status }) => status !== 'skipped');
  const listed = fromDumps ? grepCases(dumped, settings) : [...prepared.values()].flatMap((each) => each.cases);
  // The sides may have different cases, so shards are cut from those of both.
  const whole = [
    ...new Map(
      listed.map(({ ppd, doc, options }) => [caseTitle({ ppd, doc, options }), { ppd, doc, options }]),
    ).values(),
  ];
  const { cases, part } = await takePart(whole, settings);
  const doNotTest = [...prepared.values()][0]?.doNotTest ?? new NameList();

  async function open(): Promise<Sides> {
    const baseline = await baselineFor(settings);
    const [first] = prepared.values();
    if (first && live.length > 0) await checkDocuments(first, baseline, settings.signal);
    const dumps = plans.map(({ name, manifest }) => manifest && dumpSide(name, manifest, cases, scratch));
    const sideOf = async (index: 0 | 1): Promise<Side> => {
      const [plan, dump, other] = [plans[index], dumps[index], dumps[1 - index]];
      if (dump) return dump;
      const sandbox = await plan.sandbox();
      const own = await prepared.get(plan)?.taskMaker(cases);
      const manifest = plans[index === 0 ? 1 : 0].manifest;
      const onNote = (text: string) => settings.onEvent?.({ type: 'note', text });
      const cache = settings.cache === false ? undefined : new ResultCache(sandbox, onNote);
      if (own) return liveSide(sandbox, (name) => Promise.resolve(own(name)), baseline, cache);
      if (!other || !manifest) throw new Error('A comparison has neither cases nor a dump.');
      return liveSide(sandbox, await tasksFromDump(other, manifest, cases, sandbox, settings), baseline, cache);
    };
    const fingerprints: string[] = [];
    for (const { manifest, sandbox } of part ? plans : [])
      fingerprints.push(
        manifest ? dumpFingerprint(manifest) : await stackFingerprint((await sandbox()).stack, settings.signal),
      );
    const inputs = part && (await first?.inputs());
    return {
      before: await sideOf(0),
      after: await sideOf(1),
      cases,
      doNotTest,
      renderer: plans[0].sandbox,
      warnings: async (results, shard) => [
        ...(settings.overlays?.length
          ? overlayWarnings((await plans[1].sandbox()).stack, results, settings, shard)
          : []),
        ...((await first?.optionWarnings()) ?? []),
        ...(first ? await suiteWarnings(settings, first, { ...baseline, tables: new Map() }) : []),
      ],
      shardRecord: async (given) =>
        part && shardRecord(part, given, settings, { fingerprints, inputs, denylist: [], obsolete: [] }),
    };
  }
  return { cases, doNotTest, open };
}

function dumpFingerprint({ stack, cases }: Manifest): string {
  return hashOf(JSON.stringify([stack.packages, cases.map((each) => [caseTitle(each), each.reason, each.digest])]));
}

async function tasksFromDump(
  dump: DumpSide,
  manifest: Manifest,
  cases: readonly CaseName[],
  sandbox: Sandbox,
  settings: Settings,
) {
  // PPDs that came from the dumped stack's drivers come from this stack's too, since they are part of what changed.
  const names = manifest.installedPpds ? [...new Set(cases.map(({ ppd }) => ppd))] : [];
  const selected = await selectPpds([{ kind: 'installed', names }], () => Promise.resolve(sandbox), settings.signal);
  const entries = await selected.entries(names);
  for (const { source } of entries) sandbox.stack.overlayUse.noteRead(source.origin);
  const installed = await fetchPpds(entries);
  const { persona, timeout, maxOutput } = settings;
  return async (name: CaseName): Promise<PrintTask | undefined> => {
    const docFile = await dump.file(name, BESIDE.document);
    const ppdFile = manifest.installedPpds ? installed.get(name.ppd) : await dump.file(name, BESIDE.ppd);
    if (!docFile || (!ppdFile && !manifest.installedPpds)) return undefined;
    return { ...name, ppdFile, docFile, baseOptions: manifest.baseOptions, persona, timeout, maxOutput };
  };
}
