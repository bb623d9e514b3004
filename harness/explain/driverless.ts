import { IPP_BACKEND, PREFIX, splitCapture } from '../decode/ipp-capture.js';
import type { Setting } from '../decode/model.js';
import { digestFile } from '../digest/digest.js';
import { severity, type Change } from '../model/change.js';
import { limitWords, settingsSummary } from './difference.js';
import { diffEntries, entryWords } from './entries.js';
import type { SideCase } from './side.js';
import { toChange } from './to-change.js';

export interface DriverlessCase {
  /** The case as if the printer had got only its documents. */
  documents: SideCase;
  ppd: Setting[];
  attributes: Setting[];
}

/** Undefined unless `output` is that of a driverless queue. */
export async function splitDriverless(job: SideCase, output: string): Promise<DriverlessCase | undefined> {
  const { lines, documentFile } = (await splitCapture(output)) ?? {};
  if (!lines || !documentFile) return undefined;
  return {
    documents: {
      ...job,
      digest: (await digestFile(documentFile)).digest,
      output: (number) => (number === job.filters.length ? Promise.resolve(documentFile) : job.output(number)),
    },
    ppd: lines.filter(({ name }) => name.startsWith(PREFIX.ppd)),
    attributes: lines.filter(({ name }) => !name.startsWith(PREFIX.ppd)),
  };
}

/** Adds what changed in the job's attributes and in the generated PPD to the change in its documents. */
export function withQueueChanges(change: Change, before: DriverlessCase, after: DriverlessCase): Change {
  const [attributes, ppd] = [diffEntries(before.attributes, after.attributes), diffEntries(before.ppd, after.ppd)];
  const own = [...attributes, ...ppd];
  if (own.length === 0) return change;
  const settings = [...change.settings, ...own];
  if (severity(change.verdict) > severity('settings'))
    return { ...change, settings, words: limitWords([...change.words, ...own.map(entryWords)]) };
  const stage = ppd.length > 0 ? 'PPD' : IPP_BACKEND;
  // The backend cannot be run alone, so with a new PPD either may have changed an attribute.
  const suspects = ppd.length > 0 && attributes.length > 0 ? ['the PPD', IPP_BACKEND] : [stage];
  const also = severity(change.verdict) > severity('rendering') ? change.cause : undefined;
  const summary = settingsSummary(attributes.length > 0 ? attributes : ppd);
  const words = limitWords([...attributes.map(entryWords), ...(also ? change.words : []), ...ppd.map(entryWords)]);
  const joined = toChange({ ...change, verdict: 'settings', words, summary, settings }, { stage, suspects, also });
  return { ...change, ...joined };
}
