import { Argument, Command } from 'commander';
import { positiveInteger } from '../harness/cli/flags.js';
import { withScratch } from '../harness/system/scratch.js';
import { measureCache } from './speed/cache.js';
import { measureCompare } from './speed/compare.js';
import { measureOverhead } from './speed/overhead.js';
import { measureScale } from './speed/scale.js';

const PARTS = { overhead: measureOverhead, compare: measureCompare, cache: measureCache, scale: measureScale };
type Part = keyof typeof PARTS;

await new Command('npm run bench --')
  .addArgument(new Argument('[parts...]', 'default: all').choices(Object.keys(PARTS)))
  .option('--every <n>', 'overhead: take every nth PPD of core', positiveInteger, 4)
  .option('--rounds <n>', 'overhead: take the median of n rounds', positiveInteger, 3)
  .option('--against <dir>', 'compare: also time the built checkout of another version')
  .action(async (parts: Part[], sample: { every: number; rounds: number; against?: string }) => {
    for (const part of parts.length > 0 ? parts : (Object.keys(PARTS) as Part[])) {
      await withScratch((scratch) => PARTS[part](scratch, sample));
    }
  })
  .parseAsync();
