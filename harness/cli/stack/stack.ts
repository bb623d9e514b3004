import { Option, type Command } from 'commander';
import { colours } from '../../report/colours.js';
import { isPrintingPackage } from '../../stack/packages.js';
import { SetupError } from '../../system/setup-error.js';
import { printable } from '../../system/text/printable.js';
import { addStackFlags, type StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { sandboxOptions, withSandbox } from '../with-sandbox.js';

interface Flags extends StackFlags {
  fresh?: boolean;
  recorded?: boolean;
  digests?: string;
  json?: boolean;
}

export function addStackCommand(program: Command): void {
  const stack = program.command('stack').description('build or describe the software under test');
  addStackFlags(stack.command('build').description('build a stack into the cache folder, unless it is there'))
    .argument('[stack]', 'as for --stack')
    .option('--fresh', "build it again, from today's packages")
    .addOption(new Option('--recorded', 'build the recorded versions or fail; undoes --fresh').conflicts('fresh'))
    .option('--digests <dir>', "the folder whose stack.json has the recorded versions (default: the suite's)")
    .action((name: string | undefined, flags: Flags) => build({ ...flags, stack: name ?? flags.stack }));
  addStackFlags(stack.command('show').description("print a stack's folder, fingerprint and package versions"))
    .argument('[stack]', 'as for --stack')
    .option('--json', 'as JSON, with every package that printing depends on')
    .action((name: string | undefined, flags: Flags) => show({ ...flags, stack: name ?? flags.stack }));
}

async function build(flags: Flags): Promise<void> {
  const { defaultDigests, readRecordedStack } = await import('../../suite/provenance.js');
  const { withDefaults } = await import('../../stack/sandbox.js');
  const folder = flags.digests ?? defaultDigests();
  const recorded = await readRecordedStack(folder, flags.recorded ? 'require' : 'build');
  const { stack: name } = withDefaults({ stack: flags.stack, runtime: flags.runtime });
  if (flags.recorded || flags.digests !== undefined) {
    if (!recorded) throw new SetupError(`${folder} has no stack.json. Give --digests a folder that run -u wrote.`);
    if (recorded.stack !== name || !name.startsWith('debian:')) {
      throw new SetupError(
        `The digests in ${folder} were recorded on ${recorded.stack}, so there are no versions to build ${name} from. Name the debian: stack that they were recorded on.`,
      );
    }
  }
  await withSandbox({ ...flags, recorded }, async ({ sandbox }) => {
    const built = (await sandbox()).stack;
    console.log(printable(`${built.name} is ready in ${built.root}`));
  });
}

function show(flags: Omit<Flags, 'recorded'>): Promise<void> {
  return withSandbox(flags, async ({ sandbox, signal }) => {
    const { stackFingerprint } = await import('../../stack/fingerprint.js');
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
      ...Object.entries(packages).filter(([each]) => isPrintingPackage(each) || flags.package?.includes(each)),
    ];
    const width = Math.max(...rows.map(([label = '']) => label.length));
    for (const [label = '', value] of rows) console.log(printable(`${label.padEnd(width)}  ${value}`));
  });
}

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
