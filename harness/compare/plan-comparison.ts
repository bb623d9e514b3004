import { statSync } from 'node:fs';
import { MANIFEST_FILE, readManifest, type Manifest } from '../dump/manifest.js';
import { caseTitle, type CaseName } from '../model/case.js';
import type { RunFlags } from '../model/run-flags.js';
import { grepCases } from '../plan/cases.js';
import { withoutNotes, type Context } from '../plan/context.js';
import { makePlan, type Plan } from '../plan/plan.js';
import type { Settings } from '../plan/settings.js';
import { takePart, type ShardPart } from '../plan/shards/part.js';
import type { Sandbox } from '../stack/sandbox.js';
import { isStackPath, STACK_CHOICES } from '../stack/sources/sources.js';
import { looksLikeRoot } from '../stack/stack.js';
import { NameList } from '../suite/name-lists.js';
import { SetupError } from '../system/setup-error.js';

export interface SidePlan {
  name: string;
  /** Present for a dump. */
  manifest?: Manifest;
  /** Absent for a dump, and where the cases are those of a dump. */
  plan?: Plan;
  /** For a dump, the stack that draws its pages. */
  sandbox(): Promise<Sandbox>;
}

export interface ComparisonPlan {
  before: SidePlan;
  after: SidePlan;
  cases: CaseName[];
  doNotTest: NameList;
  part?: ShardPart;
}

/** Lists the cases of both sides. If no flag selects any, they are a dump's, with the PPDs and documents that it holds. */
export async function planComparison(
  given: RunFlags & { before: string; after: string; beforeOverlays?: string[] },
  { suite, sources, filter, stack }: Settings,
  context: Context,
): Promise<ComparisonPlan> {
  const [oldDump, newDump] = [await readDump(given.before), await readDump(given.after)];
  if (newDump && given.overlays?.length)
    throw new SetupError(`--overlay goes on the side after, and ${given.after} is a dump. Name a stack there.`);
  if (oldDump && given.beforeOverlays?.length)
    throw new SetupError(
      `--before-overlay goes on the side before, and ${given.before} is a dump. Name a stack there.`,
    );
  if (given.stack !== undefined && !(oldDump && newDump)) {
    throw new SetupError(
      `--stack ${given.stack} would not be used: compare takes its stacks as BEFORE and AFTER, and --stack only names the one that draws the pages of two dumps. Leave it out.`,
    );
  }
  const afterStack = newDump ? stack.stack : given.after;
  const beforeSandbox = context.sandbox({
    ...stack,
    stack: oldDump ? afterStack : given.before,
    overlays: given.beforeOverlays,
  });
  const before: SidePlan = { name: given.before, manifest: oldDump, sandbox: beforeSandbox };
  const after: SidePlan = {
    name: given.after,
    manifest: newDump,
    sandbox: context.sandbox({ ...stack, stack: afterStack }),
  };

  const { control, ppds, docs, docTypes, options } = given;
  const flagsSelectCases =
    (control ?? given.suite) !== undefined ||
    given.sweep ||
    [ppds, docs, docTypes, options].some((list) => list?.length);
  const live = [before, after].filter(({ manifest }) => !manifest);
  const planned = live.length < 2 && !flagsSelectCases ? [] : live.length > 0 ? live : [before];
  // The sides may have different cases, so shards are cut from those of both.
  const unsharded = { ...filter, shard: undefined, lastFailed: false };
  for (const side of planned) {
    // Both sides have the same documents, so one note on them is enough.
    const own = side === planned[0] ? context : withoutNotes(context);
    side.plan = await makePlan({ suite, sources, filter: unsharded }, side.sandbox, own);
  }
  const dumped = [oldDump, newDump].flatMap((dump) => dump?.cases ?? []).filter(({ status }) => status !== 'skipped');
  const listed = planned.length > 0 ? planned.flatMap(({ plan }) => plan?.cases ?? []) : grepCases(dumped, filter);
  const unique = new Map(
    listed.map(({ ppd, doc, options }) => [caseTitle({ ppd, doc, options }), { ppd, doc, options }]),
  );
  const doNotTest = planned[0]?.plan?.doNotTest ?? new NameList();
  return { before, after, doNotTest, ...(await takePart([...unique.values()], filter)) };
}

/** Undefined for a stack. */
async function readDump(name: string): Promise<Manifest | undefined> {
  const isFolder = statSync(name, { throwIfNoEntry: false })?.isDirectory();
  const manifest = isFolder ? await readManifest(name) : undefined;
  if (isFolder && !manifest && isStackPath(name) && !looksLikeRoot(name)) {
    throw new SetupError(
      `${name} is neither a dump nor a stack: it has no ${MANIFEST_FILE}, and no usr or bin folder. Give a folder that run --outputs wrote, or ${STACK_CHOICES}.`,
    );
  }
  return manifest;
}
