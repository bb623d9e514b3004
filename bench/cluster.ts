import { withScratch } from '../harness/system/scratch.js';
import { median, timePpdproof, timeShell, type Measurement } from './measure.js';

const ROUNDS = 3;
const [folder] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: npm run bench:cluster -- DIR\nFill DIR with gzipped PPDs: ppdproof corpus collect -o DIR');
  process.exit(2);
}

await withScratch(async (scratch) => {
  const floors: number[] = [];
  const runs: Measurement[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    floors.push(await timeShell('cd "$1" && cat *.gz | gzip -dc', [folder]));
    const output = await scratch.folder('out');
    const words = ['corpus', 'cluster', '--scheme', 'chromeos', '--input', folder, '--output', output];
    runs.push(await timePpdproof(words, { PPDPROOF_CACHE_DIR: await scratch.folder('cache') }));
  }
  const [floor, seconds] = [median(floors), median(runs.map((run) => run.seconds))];
  const peak = Math.max(...runs.map((run) => run.peakMegabytes));
  console.log(`cat *.gz | gzip -dc  ${floor.toFixed(2)} s`);
  console.log(
    `corpus cluster       ${seconds.toFixed(2)} s, ${(seconds / floor).toFixed(2)} times that, in ${peak.toFixed(0)} MB`,
  );
});
