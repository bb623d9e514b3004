#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { packageVersion } from '../system/folders.js';
import { hasCode, SetupError } from '../system/setup-error.js';
import { printable } from '../system/text/printable.js';
import { addCompareCommand } from './cases/compare.js';
import { addMergeCommand } from './cases/merge.js';
import { addRunCommand } from './cases/run.js';
import { addWorkerCommand } from './cases/worker.js';
import { addCorpusCommand } from './corpus/corpus.js';
import { EXIT } from './interrupt.js';
import { addDigestCommand } from './outputs/digest.js';
import { addFakePrinterCommand } from './outputs/fake-printer.js';
import { addInspectCommand } from './outputs/inspect.js';
import { addInventoryCommand } from './outputs/inventory.js';
import { addReplayCommand } from './outputs/replay.js';
import { addPpdCommand } from './ppd/ppd.js';
import { addDoctorCommand, addStackCommand } from './stack/stack.js';
import { addDocsCommand } from './suite/docs.js';
import { addInitCommand } from './suite/init.js';
import { addMigrateCommand } from './suite/migrate.js';

const program = new Command('ppdproof')
  .description('Regression tests for PPD print pipelines')
  .version(packageVersion())
  .exitOverride();
addRunCommand(program);
addCompareCommand(program);
addMergeCommand(program);
addInspectCommand(program);
addReplayCommand(program);
addInventoryCommand(program);
addDigestCommand(program);
addInitCommand(program);
addMigrateCommand(program);
addPpdCommand(program);
addCorpusCommand(program);
addStackCommand(program);
addDoctorCommand(program);
addDocsCommand(program);
addFakePrinterCommand(program);
addWorkerCommand(program);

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
