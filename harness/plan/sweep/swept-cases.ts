import { loadPpd } from '../../corpus/load-ppd.js';
import { typeOfDocument } from '../../documents/types.js';
import type { JobOptions } from '../../model/job-options.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import type { CaseName } from '../../model/case.js';
import { sweepOptions } from './sweep.js';

/** The cases that `--sweep` adds. They all print the document with the most pages, which can test the most options. */
export async function sweptCases(
  ppds: ReadonlyMap<string, string>,
  documents: ReadonlyMap<string, string>,
  fixed: JobOptions,
): Promise<CaseName[]> {
  const counted = await Promise.all(
    [...documents].map(async ([doc, file]) => ({ doc, pages: await countPages(doc, file) })),
  );
  const longest = counted.reduce((most, each) => (each.pages > most.pages ? each : most));
  return [...ppds].flatMap(([ppd, file]) =>
    optionsFor(file, longest, fixed).map((options) => ({ ppd, doc: longest.doc, options: { ...options, ...fixed } })),
  );
}

function optionsFor(file: string, document: { pages: number }, fixed: JobOptions): JobOptions[] {
  try {
    return sweepOptions(loadPpd(file), document, fixed);
  } catch (error) {
    // The PPD's plain case reports that it cannot be read.
    if (error instanceof SetupError) return [];
    throw error;
  }
}

async function countPages(name: string, file: string): Promise<number> {
  try {
    return (await (await typeOfDocument(name, file))?.countPages?.(file)) ?? 1;
  } catch (error) {
    throw new SetupError(`--sweep cannot count the pages of ${file}: ${messageOf(error)}. Give a readable PDF.`);
  }
}
