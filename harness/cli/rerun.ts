import type { Rerun } from '../report/summary.js';
import { caseTitle } from '../run/case.js';
import type { RunOptions } from '../run/settings.js';
import { shellLine } from '../system/shell-quote.js';

/** The flags that choose a run's cases and how they are printed, as given. */
export function selectionWords(options: RunOptions): string[] {
  const { suite, ppds, docs, options: jobOptions, overlays, runtime, timeout, maxOutput } = options;
  return flagWords({
    '--suite': suite,
    '--ppds': ppds,
    '--docs': docs,
    '-o': jobOptions,
    '--overlay': overlays,
    '--runtime': runtime,
    '--timeout': timeout,
    '--max-output': maxOutput,
  });
}

export function rerunCommand(options: RunOptions): Rerun {
  const { control, digests, stack, repeat = options.update ? 2 : undefined, strict } = options;
  const words = [
    // Run again as a dump, it would replace the dump that is being looked into.
    ...(control ? [control.replace(/_dump(?=(_debug)?$)/, '_test')] : []),
    ...selectionWords(options),
    ...flagWords({ '--digests': digests, '--stack': stack, '--repeat': repeat }),
    ...(strict ? ['--strict'] : []),
    '--debug',
  ];
  return (name) => shellLine(['ppdproof', 'run', ...words, '--grep', exactPattern(caseTitle(name))]);
}

// A dot is left as it is: it matches itself too, and the pattern stays readable.
export function exactPattern(title: string): string {
  return `^${title.replace(/[\\^$*+?()[\]{}|]/g, '\\$&').replace(/[\0-\x1f]/g, '[^]')}$`;
}

function flagWords(flags: Record<string, string | number | string[] | undefined>): string[] {
  return Object.entries(flags).flatMap(([flag, value]) => [value ?? []].flat().flatMap((each) => [flag, String(each)]));
}
