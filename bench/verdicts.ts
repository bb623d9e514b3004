// Scores `compare` and `--check` on planted faults and harmless changes. See docs/scorecard.md.
import { mkdir, readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { Command as Program } from 'commander';
import { withScratch } from '../harness/system/scratch.js';
import { TRIALS } from './verdicts/catalogue/index.js';
import { WRONG_TODAY } from './verdicts/catalogue/wrong-today.js';
import { runTrials } from './verdicts/run-trials.js';
import { findError, scoreTrial, surprises, type Score } from './verdicts/score.js';
import { scoreTable } from './verdicts/table.js';
import { COMMANDS } from './verdicts/trial.js';

interface Flags {
  grep?: string;
  keep?: string;
  verbose?: boolean;
}

const TITLES = { compare: 'compare', check: '--check' };

const flags = new Program('npm run bench:verdicts --')
  .option('--grep <regexp>', 'only the rows whose id or kind matches')
  .option('--keep <dir>', "keep the rows' documents, overlays, outputs and HTML reports in a new folder")
  .option('--verbose', 'list every row with its result')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse()
  .opts<Flags>();

try {
  process.exitCode = await scoreAll(flags);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}

async function scoreAll({ grep = '', keep, verbose }: Flags): Promise<number> {
  const pattern = new RegExp(grep, 'i');
  const trials = TRIALS.filter(({ id, kind }) => pattern.test(id) || pattern.test(kind));
  if (trials.length === 0) throw new Error(`--grep ${grep} matches no id or kind of bench/verdicts/catalogue/.`);
  if (keep) {
    await mkdir(keep, { recursive: true });
    if ((await readdir(keep)).length > 0) throw new Error(`${keep} is not empty. Give --keep a new folder.`);
  }

  const errors: string[] = [];
  const scores: Score[] = [];
  for (const [trial, results] of await withScratch((scratch) => runTrials(trials, scratch, keep && resolve(keep)))) {
    const error = findError(trial, results);
    if (error) errors.push(`${trial.id}: ${error}`);
    else scores.push(...scoreTrial(trial, results));
  }

  for (const command of COMMANDS) {
    const own = scores.filter((score) => score.command === command);
    if (own.length > 0) console.log(`${TITLES[command]}\n\n${scoreTable(own)}\n`);
  }
  const unexpected = surprises(scores, WRONG_TODAY);
  const [nowRight, nowWrong] = [true, false].map((isRight) => unexpected.filter((each) => each.isRight === isRight));
  if (verbose) printList('Every row', scores.map(describe));
  printList('Wrong, and either not listed in wrong-today.ts or sure of its verdict', nowWrong?.map(describe));
  printList('Right, so take these out of wrong-today.ts', nowRight?.map(describe));
  printList('Not scored, because the trial itself did not work', errors);
  const wrong = new Set(scores.filter(({ isRight }) => !isRight).map(({ id }) => id));
  console.log(`${trials.length} rows, ${wrong.size} with a wrong result, ${errors.length} not scored`);
  return errors.length > 0 ? 2 : unexpected.length > 0 ? 1 : 0;
}

function describe({ id, command, outcome, expected, seen }: Score): string {
  return `${id}, ${TITLES[command]}, ${outcome}: expected ${expected}, saw ${seen}`;
}

function printList(title: string, lines: string[] = []): void {
  if (lines.length > 0) console.log(`${title}:\n${lines.map((line) => `  ${line}\n`).join('')}`);
}
