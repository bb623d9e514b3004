import { caseTitle } from '../../model/case.js';
import type { RunResults } from '../../model/results.js';
import type { RunOptions } from '../../plan/settings.js';
import { comparisonLines } from '../../report/changes.js';
import type { ReportContext } from '../../report/reporters.js';
import { summaryLines, type Explain, type Rerun } from '../../report/summary.js';
import { shellLine } from '../../system/text/shell-quote.js';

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
    '--ppd-generator': options.ppdGenerator,
    '--docs': docs,
    '--doc-types': options.docTypes,
    '-o': jobOptions,
    '--package': options.packages,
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

function compareCommand(before: string, after: string, options: RunOptions & { beforeOverlays?: string[] }): Rerun {
  const beforeOverlays = flagWords({ '--before-overlay': options.beforeOverlays });
  const words = ['ppdproof', 'compare', before, after, ...beforeOverlays, ...selectionWords(options)];
  return (name) => shellLine([...words, '--grep', exactPattern(caseTitle(name))]);
}

/** The comparison that explains a mismatch in full. There is none unless the recorded software can be named. */
function explainCommand(options: RunOptions, results: RunResults): Explain {
  const { stack, recordedOn = '', recordedWithoutOverlays, packageChanges } = results;
  const isSameStack = recordedOn === stack.name;
  const isAvailable = isSameStack
    ? stack.overlays.length > 0 && packageChanges.length === 0
    : recordedOn.startsWith('debian:');
  const command = compareCommand(recordedOn, stack.name, options);
  return (result) => {
    // A comparison gives both sides today's document and, unless it is the stack's own, today's PPD.
    const hasSameInputs = (result.change?.changedInputs ?? []).every(
      (input) => input === 'PPD' && !isSameStack && !options.ppds,
    );
    return recordedWithoutOverlays && isAvailable && hasSameInputs ? command(result) : undefined;
  };
}

// A dot is left as it is: it matches itself too, and the pattern stays readable.
function exactPattern(title: string): string {
  return `^${title.replace(/[\\^$*+?()[\]{}|]/g, '\\$&').replace(/[\0-\x1f]/g, '[^]')}$`;
}

function flagWords(flags: Record<string, string | number | string[] | undefined>): string[] {
  return Object.entries(flags).flatMap(([flag, value]) => [value ?? []].flat().flatMap((each) => [flag, String(each)]));
}
