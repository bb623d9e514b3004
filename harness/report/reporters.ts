import type { Listeners } from '../model/events.js';
import type { RunResults } from '../model/results.js';
import { writeAtomically } from '../system/atomic-write.js';
import { printable } from '../system/text/printable.js';
import type { Rerun } from './summary.js';

export type Work = (listeners: Listeners) => Promise<RunResults>;

export interface ReportContext {
  rerun: Rerun;
  /** The lines that end the terminal's output. */
  summary(results: RunResults): string[];
}

export interface Reporter {
  /** Absent for a reporter that is always on. `target` is the flag's value. */
  flag?: { name: string; value: string; description: string };
  /** Calls `work`, perhaps with listeners of its own, and writes the report. */
  run(work: Work, target: string, context: ReportContext): Promise<RunResults>;
  /** A line to follow the terminal's summary. */
  footer?(target: string): string;
}

/** In the order in which they write. Each loads its code only when it is used. */
export const REPORTERS: readonly Reporter[] = [
  {
    flag: { name: 'html', value: 'dir', description: 'write a report to open in a browser' },
    run: async (work, folder, { rerun }) =>
      (await import('./html/report.js')).withHtmlReport(folder, rerun, (onEvidence) => work({ onEvidence })),
    footer: (folder) => `The report is ${printable(folder)}/index.html`,
  },
  { run: async (work, _, { rerun, summary }) => (await import('./terminal.js')).withTerminal(rerun, summary, work) },
  fileReporter('json', 'write the results as JSON', async () => (await import('./json.js')).jsonReport),
  fileReporter('junit', 'write the results as JUnit XML', async () => (await import('./junit.js')).junitReport),
  fileReporter('markdown', 'write a summary in Markdown', async () => (await import('./markdown.js')).markdownSummary),
];

/** Does the work with the terminal and with each reporter that `flags` names. */
export function withReporters(flags: object, { rerun, summary }: ReportContext, work: Work): Promise<RunResults> {
  const given = new Map<string, unknown>(Object.entries(flags));
  const chosen = REPORTERS.flatMap((reporter) => {
    const target = reporter.flag ? given.get(reporter.flag.name) || undefined : '';
    return typeof target === 'string' ? [{ reporter, target }] : [];
  });
  const footers = chosen.flatMap(({ reporter, target }) => reporter.footer?.(target) ?? []);
  const context = { rerun, summary: (results: RunResults) => [...summary(results), ...footers] };
  const wrapped = chosen.reduce<Work>(
    (inner, { reporter, target }) =>
      (outer) =>
        reporter.run((own) => inner({ ...outer, ...own }), target, context),
    work,
  );
  return wrapped({});
}

function fileReporter(
  name: string,
  description: string,
  load: () => Promise<(results: RunResults, rerun: Rerun) => string>,
): Reporter {
  return {
    flag: { name, value: 'file', description },
    async run(work, file, { rerun }) {
      const results = await work({});
      await writeAtomically(file, (await load())(results, rerun));
      return results;
    },
  };
}
