import { Option, type Command } from 'commander';
import { SECTIONS } from '../../ppd/sections.js';
import { addStackFlags, repeatable } from '../flags.js';
import type { EmitFlags } from './emit.js';
import type { LintFlags } from './lint.js';
import type { ShowFlags } from './show.js';

export function addPpdCommand(program: Command): void {
  const ppd = program.command('ppd').description('look into one PPD');
  const command = (name: string, description: string) =>
    ppd
      .command(name)
      .description(description)
      .argument('<file>', 'a PPD, plain or gzipped')
      .option('--json', 'write JSON');

  command('show', 'list the options, papers and filters of a PPD')
    .option('--sort', 'sort choices by their text, not as in the file')
    .option('--language <code>', 'give texts in this language, such as de or pt_BR, where the PPD has them')
    .action(async (file: string, flags: ShowFlags) => (await import('./show.js')).show(file, flags));

  command('emit', 'write the code of the marked choices; exits 1 if they conflict')
    .addOption(new Option('--section <name>', 'one section of the job (default: each in turn)').choices(SECTIONS))
    .option('-o, --option <name=value>', 'mark a choice over the default; repeatable', repeatable)
    .action(async (file: string, flags: EmitFlags) => (await import('./emit.js')).emit(file, flags));

  addStackFlags(
    command('lint', "check a PPD and its filters, also with the stack's cupstestppd; exits 1 on errors"),
  ).action(async (file: string, flags: LintFlags) => (await import('./lint.js')).lint(file, flags));
}
