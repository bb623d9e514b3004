import { copyFile, mkdir, readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Command } from 'commander';
import type { Replay } from '../../cups/replay.js';
import { DEFAULT_MAX_OUTPUT, DEFAULT_TIMEOUT } from '../../model/defaults.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { plural, printable } from '../../system/text/printable.js';
import { addStackFlags, positiveNumber, type StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { withSandbox, type CommandContext } from '../with-sandbox.js';

interface Flags extends StackFlags {
  output?: string;
  persona?: string;
  shell?: boolean;
  timeout: number;
}

export function addReplayCommand(program: Command): void {
  addStackFlags(program.command('replay').description('run a script from a dump again, inside a stack'))
    .argument('<script>', 'a .sh file from a dump, with its .ppd and .in files beside it')
    .option('--output <dir>', "keep each stage's output and errors there")
    .option('--persona <name|file>', 'the printer that answers the last stage; by default chosen from the PPD')
    .option('--shell', 'give a shell in the container, with the stages ready to try')
    .option('--timeout <seconds>', 'for one stage', positiveNumber, DEFAULT_TIMEOUT)
    .action((script: string, flags: Flags) =>
      withSandbox(flags, async (context) => {
        const replay = await openReplay(script, context);
        await (flags.shell ? openShell(replay, context.signal) : runStages(replay, script, flags, context.signal));
      }),
    );
}

async function openReplay(path: string, context: CommandContext): Promise<Replay> {
  const { Replay } = await import('../../cups/replay.js');
  const { ENDINGS, stagesOf } = await import('../../cups/replay-script.js');
  const base = path.replace(/\.sh$/, '');
  const documentFile = `${base}${ENDINGS.document}`;
  const [script, ppd] = await Promise.all([
    readFile(path, 'utf8'),
    readFile(`${base}${ENDINGS.ppd}`),
    readFile(documentFile),
  ]).catch((error: unknown) => {
    throw new SetupError(
      `Cannot replay ${path}: ${messageOf(error)}. Unpack the whole archive, and name a .sh file in it.`,
    );
  });
  if (stagesOf(script).length === 0) throw new SetupError(`${path} has no stage. Name a .sh file from a dump.`);
  const sandbox = await context.sandbox();
  return new Replay(sandbox, await sandbox.workspace(), { script, ppd, documentFile });
}

async function runStages(replay: Replay, script: string, flags: Flags, signal: AbortSignal): Promise<void> {
  const { digestFile } = await import('../../digest/digest.js');
  const { personaFor } = await import('../../execute/choose-persona.js');
  const { readPersona } = await import('../../suite/persona-file.js');
  const { ENDINGS } = await import('../../cups/replay-script.js');
  const { output, timeout } = flags;
  const stem = basename(script, '.sh');
  const chosen = flags.persona === undefined ? undefined : await readPersona(flags.persona);
  const persona = personaFor(join(dirname(script), `${stem}${ENDINGS.ppd}`), chosen);
  const runs = await replay.runAll({
    timeoutSeconds: timeout,
    maxOutputBytes: DEFAULT_MAX_OUTPUT * 2 ** 20,
    persona,
    signal,
  });
  for (const [index, run] of runs.entries()) {
    const { digest, size } = await digestFile(run.output);
    console.log(printable(`stage ${index + 1}, ${run.name}: ${run.problem ?? digest}, ${plural(size, 'byte')}`));
    if (output) {
      await mkdir(output, { recursive: true });
      await copyFile(run.output, join(output, `${stem}.out${index + 1}`));
      await copyFile(run.errors, join(output, `${stem}.err${index + 1}`));
    }
    if (run.problem) {
      const errors = (await readFile(run.errors, 'utf8')).trimEnd().split('\n');
      for (const line of errors.slice(-20)) console.log(`  ${printable(line)}`);
      process.exitCode = EXIT.failed;
    }
  }
  if (replay.chains.length > 1 && !runs.at(-1)?.problem) {
    const joined = await replay.printerOutput();
    const { digest, size } = await digestFile(joined);
    const parts = replay.chains.map(({ last }) => last).join(' + ');
    console.log(`the printer gets stages ${parts}: ${digest}, ${plural(size, 'byte')}`);
    if (output) await copyFile(joined, join(output, `${stem}.out`));
  }
}

// The shell gets pipes and not the terminal itself, which the programs of a PPD could otherwise type into.
async function openShell({ workspace, script, filters }: Replay, signal: AbortSignal): Promise<void> {
  console.error(`The stages: ${printable(filters.map((name, index) => `${index + 1} ${name}`).join(', '))}`);
  console.error('Try: stage 1 /dev/null >out1; stage 2 out1 >out2; type stage2. Leave with Ctrl-D.');
  const container = workspace.start(['/bin/bash', '--noediting', '--rcfile', script, '-i']);
  const stop = () => void container.stop();
  signal.addEventListener('abort', stop);
  process.stdin.pipe(container.process.stdin);
  container.process.stdout.pipe(process.stdout, { end: false });
  container.process.stderr.pipe(process.stderr, { end: false });
  await container.ended.finally(() => process.stdin.destroy());
}
