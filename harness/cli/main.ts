#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { packageVersion } from '../system/package-version.js';
import { printable } from '../system/printable.js';
import { hasCode, SetupError } from '../system/setup-error.js';
import { addCompareCommand } from './compare.js';
import { addCorpusCommand } from './corpus.js';
import { addDocsCommand } from './docs.js';
import { addDoctorCommand } from './doctor.js';
import { addFakePrinterCommand } from './fake-printer.js';
import { EXIT } from './interrupt.js';
import { addPpdCommand } from './ppd.js';
import { addDigestCommand } from './digest.js';
import { addInspectCommand } from './inspect.js';
import { addInitCommand } from './init.js';
import { addInventoryCommand } from './inventory.js';
import { addMergeCommand } from './merge.js';
import { addMigrateCommand } from './migrate.js';
import { addReplayCommand } from './replay.js';
import { addRunCommand } from './run.js';
import { addStackCommand } from './stack.js';
import { addWorkerCommand } from './worker.js';

const program = new Command('ppdproof')
  .description('Regression tests for PPD print pipelines')
  .version(packageVersion())
  .exitOverride();
const commands = [
  addRunCommand,
  addCompareCommand,
  addMergeCommand,
  addInspectCommand,
  addReplayCommand,
  addInventoryCommand,
  addDigestCommand,
  addInitCommand,
  addMigrateCommand,
  addPpdCommand,
  addCorpusCommand,
  addStackCommand,
  addDoctorCommand,
  addDocsCommand,
  addFakePrinterCommand,
  addWorkerCommand,
];
for (const add of commands) add(program);

// A reader such as `head` may close the pipe early; the command still has to finish and clean up.
process.stdout.on('error', (error) => {
  if (!hasCode(error, 'EPIPE', 'EIO')) throw error;
});
// Node's own code for a crash is 1, which here would mean that a case failed.
process.on('uncaughtException', (error) => {
  report(error);
  process.exit();
});

await program.parseAsync().catch(report);

function report(error: unknown): void {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT.unable;
  if (error instanceof CommanderError) return;
  if (error instanceof SetupError) console.error(`ppdproof: ${error.message.split('\n').map(printable).join('\n')}`);
  else if (hasCode(error, 'ENOSPC', 'EDQUOT'))
    console.error(`ppdproof: ${String(error)}. Free some space, and run again.`);
  else console.error('ppdproof could not go on:', error);
}
