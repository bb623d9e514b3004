import type { Command } from 'commander';
import { isPrintingPackage } from '../stack/packages.js';
import { printable } from '../system/printable.js';
import { addStackFlags, type StackFlags } from './flags.js';
import { withSandbox } from './with-sandbox.js';

interface Flags extends StackFlags {
  fresh?: boolean;
  json?: boolean;
}

export function addStackCommand(program: Command): void {
  const stack = program.command('stack').description('build or describe the software under test');
  addStackFlags(stack.command('build').description('build a stack into the cache folder, unless it is there'))
    .argument('[stack]', 'as for --stack')
    .option('--fresh', "build it again, from today's packages")
    .action((name: string | undefined, flags: Flags) =>
      withSandbox({ ...flags, stack: name ?? flags.stack }, async ({ sandbox }) => {
        const built = (await sandbox()).stack;
        console.log(printable(`${built.name} is ready in ${built.root}`));
      }),
    );
  addStackFlags(stack.command('show').description("print a stack's folder, fingerprint and package versions"))
    .argument('[stack]', 'as for --stack')
    .option('--json', 'as JSON, with every package that printing depends on')
    .action((name: string | undefined, flags: Flags) => show({ ...flags, stack: name ?? flags.stack }));
}

function show(flags: Flags): Promise<void> {
  return withSandbox(flags, async ({ sandbox, signal }) => {
    const { stackFingerprint } = await import('../stack/fingerprint.js');
    const { stack } = await sandbox();
    const { name, root, id, overlays, faketime, packages } = stack;
    const fingerprint = await stackFingerprint(stack, signal);
    const facts = { name, root, id, fingerprint, overlays, faketime, packages };
    if (flags.json) return console.log(JSON.stringify(facts, undefined, 2));
    const rows = [
      ['stack', name],
      ['root', root],
      ...overlays.map((folder) => ['overlay', folder]),
      ['fingerprint', fingerprint],
      ['clock', faketime ? 'frozen' : 'not frozen: the stack has no libfaketime'],
      ...Object.entries(packages).filter(([each]) => isPrintingPackage(each)),
    ];
    const width = Math.max(...rows.map(([label = '']) => label.length));
    for (const [label = '', value] of rows) console.log(printable(`${label.padEnd(width)}  ${value}`));
  });
}
