import type { Command } from 'commander';
import { colours } from '../../report/colours.js';
import { printable } from '../../system/text/printable.js';
import { addStackFlags, type StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { sandboxOptions } from '../with-sandbox.js';

export function addDoctorCommand(program: Command): void {
  addStackFlags(
    program.command('doctor').description('name what this machine lacks for a run, and how to get it'),
  ).action(async (flags: StackFlags) => {
    const { diagnoseMachine } = await import('../../stack/doctor.js');
    const { printTestJob } = await import('../../cups/test-job.js');
    for (const { ok, text, fix } of await diagnoseMachine(await sandboxOptions(flags), printTestJob)) {
      console.log(`${ok ? colours.green('✓') : colours.red('✗')} ${printable(text)}${fix ? `\n  fix: ${fix}` : ''}`);
      if (!ok) process.exitCode = EXIT.unable;
    }
  });
}
