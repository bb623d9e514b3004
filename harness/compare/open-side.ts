import { ResultCache } from '../cache/result-cache.js';
import { ENDINGS } from '../cups/replay-script.js';
import { caseTitle, type CaseName } from '../model/case.js';
import { IPP_NAME } from '../model/printer-file.js';
import type { Context } from '../plan/context.js';
import { plainTask, taskMaker } from '../plan/plan.js';
import { selectPpds } from '../plan/select-ppds.js';
import type { Settings } from '../plan/settings.js';
import { stackFingerprint } from '../stack/fingerprint.js';
import type { Sandbox } from '../stack/sandbox.js';
import type { Baseline } from '../suite/baseline.js';
import { hashOf } from '../system/content-hash.js';
import { dumpSide, type DumpSide } from './dump-side.js';
import { liveSide } from './live-side.js';
import type { ComparisonPlan, SidePlan } from './plan-comparison.js';
import type { Side } from './side.js';

export async function openSides(
  { before, after, cases }: ComparisonPlan,
  { job, baseline, cache }: { job: Settings['job']; baseline: Baseline; cache: boolean },
  { scratch, signal, note }: Context,
): Promise<[Side, Side]> {
  const [oldDump, newDump] = [before, after].map(
    ({ name, manifest }) => manifest && dumpSide(name, manifest, cases, scratch),
  );

  async function openLive({ plan, sandbox: open }: SidePlan, other?: DumpSide): Promise<Side> {
    const sandbox = await open();
    const taskOf = plan ? await taskMaker(plan, cases, job) : other && (await tasksFromDump(other, sandbox));
    if (!taskOf) throw new Error('A comparison has neither cases nor a dump.');
    return liveSide(sandbox, taskOf, baseline, cache ? new ResultCache(sandbox, note) : undefined);
  }

  /** PPDs that came from the dumped stack's drivers come from this stack's too, since they are part of what changed. */
  async function tasksFromDump({ manifest, file }: DumpSide, sandbox: Sandbox) {
    const { installedPpds, baseOptions } = manifest;
    const ppdGenerator = job.ppdGenerator ?? manifest.ppdGenerator;
    const names = installedPpds ? cases.map(({ ppd }) => ppd) : [];
    const selected = await selectPpds([{ kind: 'installed', names }], () => Promise.resolve(sandbox), { signal });
    const installed = await selected.files(names, sandbox.stack.overlayUse);
    return async (name: CaseName) => {
      const docFile = await file(name, ENDINGS.document);
      const printerPath = installedPpds
        ? installed.get(name.ppd)
        : await file(name, IPP_NAME.test(name.ppd) ? ENDINGS.attributes : ENDINGS.ppd);
      return docFile && (printerPath || installedPpds)
        ? plainTask(name, printerPath, docFile, { ...job, baseOptions, ppdGenerator })
        : undefined;
    };
  }
  return [oldDump ?? (await openLive(before, newDump)), newDump ?? (await openLive(after, oldDump))];
}

export async function sideFingerprint({ manifest, sandbox }: SidePlan, signal?: AbortSignal): Promise<string> {
  if (!manifest) return stackFingerprint((await sandbox()).stack, signal);
  const outcomes = manifest.cases.map((each) => [caseTitle(each), each.reason, each.digest]);
  return hashOf(JSON.stringify([manifest.stack.packages, outcomes]));
}
