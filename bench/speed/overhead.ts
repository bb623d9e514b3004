import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { personaFor } from '../../harness/execute/choose-persona.js';
import { expectationOf } from '../../harness/judge/expectations.js';
import { withContext } from '../../harness/plan/context.js';
import { makePlan, taskMaker } from '../../harness/plan/plan.js';
import { baselineFor, resolveSettings } from '../../harness/plan/settings.js';
import { lazySandbox } from '../../harness/stack/sandbox.js';
import { isGzip } from '../../harness/system/archives/gzip.js';
import { removeFolder, type Scratch } from '../../harness/system/scratch.js';
import { median } from '../measure.js';
import { printableByCupsfilter, timeFloor, timePeer, type Workload } from './baselines.js';
import { coldCache, printRow, timePassingRun } from './timed-run.js';

/** ppdproof beside the bare filters and the ChromeOS procedure, interleaved, so that other load affects all alike. */
export async function measureOverhead(scratch: Scratch, { every, rounds }: { every: number; rounds: number }) {
  const workload = await printableByCupsfilter(await sampleOfCore(scratch, every));
  const names = [...workload.ppds.keys()].map((name) => name.replace(/\W/g, '\\$&'));
  let cache = '';
  const again = async (...flags: string[]) =>
    (await timePassingRun(['core_test', '--grep', `^(${names.join('|')})$`, ...flags], cache)).seconds;
  const cold = async (...flags: string[]) => {
    if (cache) await removeFolder(cache);
    cache = await coldCache(scratch);
    return again(...flags);
  };
  const methods = [
    { label: 'floor: cupsfilter under xargs', time: () => timeFloor(workload) },
    { label: 'ppdproof run', time: () => cold() },
    { label: 'ppdproof run --no-cache', time: () => cold('--no-cache') },
    { label: 'ppdproof run --check', time: () => cold('--check') },
    { label: 'ppdproof run --check, a second time', time: () => again('--check') },
    { label: 'peer: the ChromeOS procedure', time: () => timePeer(workload) },
  ].map((each) => ({ ...each, times: [] as number[] }));

  console.log(`Overhead: ${names.length} PPDs of core on ${workload.documents.length} documents`);
  for (let round = 0; round < rounds; round++) for (const { time, times } of methods) times.push(await time());
  const floor = median(methods[0]?.times ?? []);
  for (const { label, times } of methods) {
    const spread = times.map((seconds) => seconds.toFixed(1)).join(', ');
    printRow(label, median(times), `${(median(times) / floor).toFixed(2)} times the floor (${spread})`);
  }
}

/** Only PPDs that all three can print: none with a known failure, and none whose driver waits for the printer's answers. */
async function sampleOfCore(scratch: Scratch, every: number): Promise<Workload> {
  const settings = await resolveSettings({ control: 'core_test' });
  const baseline = await baselineFor(settings);
  const sandbox = lazySandbox(scratch, settings.stack);
  const plan = await withContext({}, (context) => makePlan(settings, sandbox, context));
  const tasks = plan.cases.map(await taskMaker(plan, plan.cases, settings.job));
  const unfit = tasks.filter((task) => {
    const { stored, intermittentFailures } = expectationOf(task, baseline);
    return !stored || intermittentFailures.length > 0 || !task.printer || personaFor(task.printer.path);
  });
  const files = new Map(tasks.map(({ ppd, printer }) => [ppd, printer?.path ?? '']));
  for (const { ppd } of unfit) files.delete(ppd);
  const unpacked = (data: Buffer) => (isGzip(data) ? gunzipSync(data) : data);
  const sample = [...files].filter((_, index) => index % every === 0);
  return {
    sandbox: await sandbox(),
    ppds: new Map(sample.map(([name, file]) => [name, unpacked(readFileSync(file))])),
    documents: [...new Set(tasks.map(({ docFile }) => docFile))],
  };
}
