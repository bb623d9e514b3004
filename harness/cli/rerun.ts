import { comparisonLines } from '../report/changes.js';
import type { ReportContext } from '../report/reporters.js';
import { summaryLines, type Rerun } from '../report/summary.js';
import { caseTitle } from '../model/case.js';
import type { RunResults } from '../model/results.js';
import type { RunOptions } from '../plan/settings.js';
import { isStackPath } from '../stack/sources.js';
import { shellLine } from '../system/shell-quote.js';

export function runContext(options: RunOptions, controlDumps = false): ReportContext {
  const rerun = rerunCommand(options, controlDumps);
  return { rerun, summary: (results) => summaryLines(results, rerun, explainCommand(options, results)) };
}

export function comparisonContext(before: string, after: string, options: RunOptions): ReportContext {
  const rerun = compareCommand(before, after, options);
  return { rerun, summary: (results) => comparisonLines(results, rerun) };
}

/** The flags that choose a run's cases and how they are printed, as given. */
export function selectionWords(options: RunOptions): string[] {
  const { control, suite, ppds, docs, options: jobOptions, overlays, runtime, timeout, maxOutput } = options;
  const flags = flagWords({
    '--suite': suite,
    '--ppds': ppds,
    '--docs': docs,
    '-o': jobOptions,
    '--overlay': overlays,
    '--persona': options.persona,
    '--runtime': runtime,
    '--timeout': timeout,
    '--max-output': maxOutput,
  });
  return [...(control ? [control] : []), ...flags, ...(options.sweep ? ['--sweep'] : [])];
}

/** With `controlDumps`, running one case again would replace the dump that the user is examining. */
function rerunCommand(options: RunOptions, controlDumps: boolean): Rerun {
  const { digests, stack, repeat = options.update ? 2 : undefined, strict } = options;
  const words = [
    ...selectionWords(options),
    ...flagWords({ '--digests': digests, '--stack': stack, '--repeat': repeat }),
    ...(strict ? ['--strict'] : []),
    ...(options.check ? ['--check'] : []),
    ...(controlDumps ? ['--no-outputs'] : []),
    '--debug',
  ];
  return (name) => shellLine(['ppdproof', 'run', ...words, '--grep', exactPattern(caseTitle(name))]);
}

function compareCommand(before: string, after: string, options: RunOptions): Rerun {
  const words = ['ppdproof', 'compare', before, after, ...selectionWords(options)];
  return (name) => shellLine([...words, '--grep', exactPattern(caseTitle(name))]);
}

/** The comparison that explains a mismatch. If the recorded software is not available, BEFORE is a placeholder for it. */
function explainCommand(options: RunOptions, { stack, recordedOn = stack.name }: RunResults): Rerun {
  const isAvailable = recordedOn === stack.name ? stack.overlays.length > 0 : !isStackPath(recordedOn);
  const before = isAvailable ? recordedOn : stack.overlays.length > 0 ? stack.name : undefined;
  const command = compareCommand(before ?? 'BEFORE', stack.name, options);
  return (name) =>
    `${command(name)}${before ? '' : '  # BEFORE: a dump, or the stack that the digests were recorded on'}`;
}

// A dot is left as it is: it matches itself too, and the pattern stays readable.
function exactPattern(title: string): string {
  return `^${title.replace(/[\\^$*+?()[\]{}|]/g, '\\$&').replace(/[\0-\x1f]/g, '[^]')}$`;
}

function flagWords(flags: Record<string, string | number | string[] | undefined>): string[] {
  return Object.entries(flags).flatMap(([flag, value]) => [value ?? []].flat().flatMap((each) => [flag, String(each)]));
}
