import { Option, type Command } from 'commander';
import { PPD_GENERATORS } from '../../model/printer-file.js';
import type { RunOptions } from '../../plan/settings.js';
import { REPORTERS } from '../../report/reporters.js';
import { addStackFlags, positiveInteger, positiveNumber, repeatable, type StackFlags } from '../flags.js';

/** The flags that `run` and `compare` share. */
export interface CaseFlags extends StackFlags, Omit<RunOptions, 'options' | 'overlays'> {
  option?: string[];
  list?: boolean;
}

export type CompareFlags = CaseFlags & { beforeOverlay?: string[] };

export function addCaseFlags(command: Command): Command {
  command
    .option('--suite <dir>', 'default: the current folder if it is a suite, else the bundled one')
    .option(
      '--ppds <source>',
      "a PPD or a printer's .ipp file, or a folder or other source of them; repeatable",
      repeatable,
    )
    .addOption(
      new Option('--ppd-generator <name>', 'what makes the PPD of an .ipp file (default: everywhere)').choices(
        PPD_GENERATORS,
      ),
    )
    .option('--docs <path>', 'a document, or a folder or archive of them; repeatable', repeatable)
    .option('--doc-types <list>', 'which files of a folder to print: pdf (default), ps, image, text, all', repeatable)
    .option('-o, --option <name=value>', 'a job option, as for lp; repeatable', repeatable)
    .option('--persona <name|file>', 'how the printer answers (default: as the PPD needs)')
    .option('--sweep', "add cases that cover each PPD's options");
  addStackFlags(command)
    .option(
      '-j, --jobs <n>',
      'cases at a time (default: one for each core, and more while cores are idle)',
      positiveInteger,
    )
    .option('--timeout <seconds>', 'for one job (default: 120)', positiveNumber)
    .option('--max-output <mb>', 'for one job (default: 2048)', positiveNumber)
    .option('--grep <regexp>', 'only cases whose "ppd › document › options" matches')
    .option('--pass-with-no-cases', 'let a --grep match nothing')
    .option('--list', 'list the cases and print nothing')
    .option('--last-failed', 'only cases that failed when they last ran')
    .option('--shard <i/n>', 'only part i of n; put the parts together with ppdproof merge')
    .option('--no-cache', 'print every case, even if nothing that it reads has changed');
  return addReportFlags(command);
}

export function addReportFlags(command: Command): Command {
  for (const { flag } of REPORTERS) if (flag) command.option(`--${flag.name} <${flag.value}>`, flag.description);
  return command
    .option('--fail-on-warnings', 'exit with 1 on any warning; -u then writes nothing')
    .option('--no-fail-on-warnings', 'only show warnings, whatever the control says');
}

export function optionsOf(control: string | undefined, flags: CaseFlags, signal: AbortSignal): RunOptions {
  return { ...flags, control, options: flags.option, packages: flags.package, overlays: flags.overlay, signal };
}
