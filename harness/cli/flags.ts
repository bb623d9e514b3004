import { InvalidArgumentError, Option, type Command } from 'commander';
import { RUNTIMES, type RuntimeName } from '../model/runtimes.js';

export interface StackFlags {
  stack?: string;
  package?: string[];
  overlay?: string[];
  runtime?: RuntimeName;
}

export function addStackFlags(command: Command): Command {
  return command
    .option(
      '--stack <stack>',
      'debian:bookworm (default), debian:RELEASE, host, image:NAME, a root folder or a tar file',
    )
    .option('--package <name>', 'add a Debian package to a debian: stack; repeatable', repeatable)
    .option(
      '--overlay <path>',
      'lay a folder (as `make install DESTDIR=dir` leaves it), tar file or .deb over the stack; repeatable',
      repeatable,
    )
    .addOption(new Option('--runtime <name>', 'how CUPS is isolated (default: bwrap)').choices(RUNTIMES));
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}

export function positiveNumber(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= 1e6))
    throw new InvalidArgumentError('Give a number above 0, up to a million.');
  return Number(text);
}
