import { readFile } from 'node:fs/promises';
import { ENDINGS } from '../cups/replay-script.js';
import { digestFile, SCHEME, schemeOfDigest, SINCE_SCHEME } from '../digest/digest.js';
import { DumpReader } from '../dump/dump-reader.js';
import type { DumpedCase, Manifest } from '../dump/manifest.js';
import { emptyOutput } from '../judge/judge.js';
import { caseTitle, REASONS, type CaseName, type Failure } from '../model/case.js';
import { removeFolder, type Scratch } from '../system/scratch.js';
import { SetupError } from '../system/setup-error.js';
import type { CaseWithFiles, Side } from './side.js';

export interface DumpSide extends Side {
  manifest: Manifest;
  /** One of a case's files, by its ending. */
  file(name: CaseName, ending: string): Promise<string | undefined>;
}

export function dumpSide(folder: string, manifest: Manifest, wanted: readonly CaseName[], scratch: Scratch): DumpSide {
  if (manifest.scheme > SCHEME) {
    throw new SetupError(
      `${folder} was dumped with scheme ${manifest.scheme}, and this ppdproof has scheme ${SCHEME}. Upgrade ppdproof.`,
    );
  }
  const titles = new Set(wanted.map(caseTitle));
  const cases = new Map(
    manifest.cases
      .filter((each) => each.status !== 'skipped' && titles.has(caseTitle(each)))
      .map((each) => [caseTitle(each), each]),
  );
  const reader = new DumpReader(folder, [...cases.values()], scratch);
  const { name, packages, overlays = [] } = manifest.stack;
  return {
    stack: { name: `${name} (dump)`, packages, overlays },
    manifest,
    open(each) {
      const dumped = cases.get(caseTitle(each));
      return Promise.resolve(dumped && { obtain: () => readCase(reader, dumped, manifest.scheme, scratch) });
    },
    async file(each, ending) {
      const dumped = cases.get(caseTitle(each));
      return dumped && reader.file(dumped, ending);
    },
  };
}

async function readCase(
  reader: DumpReader,
  dumped: DumpedCase,
  scheme: number,
  scratch: Scratch,
): Promise<CaseWithFiles> {
  const folder = await scratch.folder('dumped');
  const { filters, size = 0 } = dumped;
  const failure = dumped.digest === undefined ? failureOf(dumped) : emptyOutput(size, filters);
  const output = async (number: number) =>
    number === filters.length && failure
      ? undefined
      : reader.gunzipped(dumped, `${ENDINGS.output}${number === filters.length ? '' : number}`, folder);
  // ChromeOS's digests overlook settings, so they cannot show that two outputs are the same; an earlier scheme's
  // may differ though they are.
  const isForeign = dumped.digest && (schemeOfDigest(dumped.digest) === 'chromeos' || scheme < SINCE_SCHEME.masks);
  const rehashed = isForeign ? await output(filters.length) : undefined;
  return {
    failure,
    digest: failure ? undefined : rehashed ? (await digestFile(rehashed)).digest : dumped.digest,
    size,
    filters,
    output,
    ppdFile: () => reader.file(dumped, ENDINGS.ppd),
    logFile: () => reader.file(dumped, '.log'),
    async inputs() {
      const [script, ppd, documentFile] = await Promise.all(
        ['.sh', ENDINGS.ppd, ENDINGS.document].map((ending) => reader.file(dumped, ending)),
      );
      return script && ppd && documentFile
        ? { script: await readFile(script, 'utf8'), ppd: await readFile(ppd), documentFile }
        : undefined;
    },
    async release() {
      await removeFolder(folder);
      await reader.release(dumped);
    },
  };
}

function failureOf({ reason, message = '' }: DumpedCase): Failure {
  return { reason: REASONS.find((each) => each === reason) ?? 'filter-failed', message };
}
