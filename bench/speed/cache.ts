import { appendFile, copyFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { caseTitle } from '../../harness/model/case.js';
import { Sandbox } from '../../harness/stack/sandbox.js';
import type { Scratch } from '../../harness/system/scratch.js';
import { median } from '../measure.js';
import { coldCache, printRow, timeRun, type TimedRun } from './timed-run.js';

const DRIVER = '/usr/lib/cups/filter/rastertobrlaser';
const WARM_ROUNDS = 3;

/** All of core: cold, with nothing changed, and with one driver changed. */
export async function measureCache(scratch: Scratch): Promise<void> {
  const overlay = await rebuiltDriver(scratch);
  const cache = await coldCache(scratch);
  const cold = await timeRun(['core_test'], cache);
  const warm: TimedRun[] = [];
  for (let round = 0; round < WARM_ROUNDS; round++) warm.push(await timeRun(['core_test'], cache));
  const changed = await timeRun(['core_test', '--overlay', overlay], cache);

  const print = (label: string, { seconds, cases, peakMegabytes }: TimedRun) => {
    const printed = cases.filter(({ cached, status }) => !cached && status !== 'skipped').length;
    const share = ((100 * seconds) / cold.seconds).toFixed(1);
    printRow(label, seconds, `${share}% of cold, ${printed} cases printed, ${peakMegabytes.toFixed(0)} MB`);
    for (const each of cases)
      if (each.status === 'failed') console.log(`    failed: ${caseTitle(each)}: ${each.message}`);
  };
  console.log(`Cache: the ${cold.cases.length} cases of core`);
  print('cold, filling the cache', cold);
  print('nothing changed', { ...(warm[0] ?? cold), seconds: median(warm.map(({ seconds }) => seconds)) });
  print(`brlaser changed (${cold.cases.filter(usesDriver).length} cases use it)`, changed);
}

function usesDriver({ filters }: TimedRun['cases'][number]): boolean {
  return filters.some((name) => DRIVER.endsWith(`/${name}`));
}

/** Other bytes that print the same, as after most rebuilds. */
async function rebuiltDriver(scratch: Scratch): Promise<string> {
  const { stack } = await Sandbox.open(scratch);
  const overlay = await scratch.folder('overlay');
  await mkdir(dirname(join(overlay, DRIVER)), { recursive: true });
  await copyFile(stack.files.onHost(DRIVER), join(overlay, DRIVER));
  await appendFile(join(overlay, DRIVER), '\0');
  return overlay;
}
