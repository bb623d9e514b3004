import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFolder } from '../../harness/system/folders.js';
import type { Scratch } from '../../harness/system/scratch.js';
import { coldCache, printRow, timePassingRun } from './timed-run.js';

const FEW = 60;
const LARGE_OUTPUTS = 8;

/** The harness's own memory and time, with drivers that cost next to nothing. */
export async function measureScale(scratch: Scratch): Promise<void> {
  console.log('Scale: drivers that only write bytes');
  const large = await suiteOf(scratch, LARGE_OUTPUTS, 100 * 2 ** 20);
  const { seconds, peakMegabytes } = await timePassingRun(large, await coldCache(scratch));
  printRow(`${LARGE_OUTPUTS} outputs of 100 MB`, seconds, `${peakMegabytes.toFixed(0)} MB`);

  for (const count of [FEW, 10 * FEW]) {
    const [words, cache] = [await suiteOf(scratch, count, 1000), await coldCache(scratch)];
    for (const label of ['printed', 'from the cache']) {
      const run = await timePassingRun(words, cache);
      const each = ((1000 * run.seconds) / count).toFixed(1);
      printRow(`${count} cases, ${label}`, run.seconds, `${each} ms a case, ${run.peakMegabytes.toFixed(0)} MB`);
    }
  }
}

/** The flags for `count` PPDs, all different, whose driver sends `bytes`. */
async function suiteOf(scratch: Scratch, count: number, bytes: number): Promise<string[]> {
  const [ppds, overlay] = [await scratch.folder('ppds'), await scratch.folder('overlay')];
  const filters = join(overlay, 'usr/lib/cups/filter');
  await mkdir(filters, { recursive: true });
  await writeFile(join(filters, 'bench'), `#!/bin/sh\nexec head -c ${bytes} /dev/urandom\n`, { mode: 0o755 });
  for (let number = 0; number < count; number++) {
    const lines = [
      '*PPD-Adobe: "4.3"',
      `*NickName: "Bench ${number}"`,
      '*cupsFilter2: "application/pdf application/vnd.bench 0 bench"',
    ];
    await writeFile(join(ppds, `${number}.ppd`), `${lines.join('\n')}\n`);
  }
  return ['--ppds', ppds, '--docs', join(packageFolder(), 'docs-pdf/text.pdf'), '--overlay', overlay];
}
