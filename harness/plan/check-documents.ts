import { existsSync } from 'node:fs';
import { LIMITS } from '../pdl/model.js';
import { programText } from '../stack/run-program.js';
import type { Sandbox } from '../stack/sandbox.js';
import { findInStack, serverBin } from '../stack/stack.js';
import type { Baseline } from '../suite/baseline.js';
import { writeAtomically } from '../system/atomic-write.js';
import { hashOfFile } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';
import { SetupError } from '../system/setup-error.js';
import { isPdfName } from '../documents/find-documents.js';
import { expectationOf } from '../judge/expectations.js';
import type { Plan } from './plan.js';

/** Either reader may be what is under test, so it takes both to lay a fault at the document's door. */
const SCRIPT = `said=$(pdfinfo -l 100000 "$INPUTS/a.pdf" 2>&1); status=$?
if [ $status = 0 ]; then printf '%s\\n' "$said" | grep '^Page .* size:'; echo sound
elif [ $status -le 3 ] && [ -z "$("$1" 1 user title 1 '' "$INPUTS/a.pdf" 2>/dev/null | head -c 1)" ]; then
  printf 'unreadable: %s\\n' "$said" | head -n 1
fi`;

/** Names each PDF that no printer could be given, once and before anything is printed. */
export async function checkDocuments(prepared: Plan, baseline: Baseline, signal?: AbortSignal): Promise<void> {
  // A suite may hold a damaged document on purpose.
  const shouldPrint = (doc: string) =>
    prepared.cases.some((each) => each.doc === doc && expectationOf(each, baseline).knownFailures.length === 0);
  const faults: string[] = [];
  for (const [name, file] of prepared.documents) {
    if (!isPdfName(name) || !shouldPrint(name)) continue;
    const fault = await faultOf(file, await prepared.sandbox(), signal);
    if (fault) faults.push(`${file} ${fault}`);
  }
  if (faults.length > 0) throw new SetupError(faults.join('\n'));
}

async function faultOf(file: string, sandbox: Sandbox, signal?: AbortSignal): Promise<string | undefined> {
  const mark = cacheFolder('sound-documents', await hashOfFile(file));
  if (existsSync(mark) || !findInStack(sandbox.stack.files, 'pdfinfo')) return undefined;
  const words = [`${serverBin(sandbox.stack)}/filter/pdftopdf`];
  const call = { script: SCRIPT, words, inputs: { 'a.pdf': file }, timeoutSeconds: 60, signal };
  // Whatever kept the readers from answering will show when the cases are printed.
  const said = await programText(sandbox, call).catch(() => '');
  const [, complaint] = /^unreadable: (.*)/.exec(said) ?? [];
  if (complaint?.includes('password')) return 'is encrypted and needs a password. Save it without one, or take it out.';
  if (complaint !== undefined) return `is no readable PDF (${complaint || 'it is empty'}). Replace it, or take it out.`;
  const large = [...said.matchAll(/^Page +(\d+) size: +(\S+) x (\S+)/gm)].find(
    ([, , width, height]) => Math.max(Number(width), Number(height)) > LIMITS.pagePoints,
  );
  if (large) return `has a page, number ${large[1]}, of more than ${LIMITS.pagePoints / 72} inches. Scale it down.`;
  if (said.endsWith('sound\n')) await writeAtomically(mark, '', { durable: false }).catch(() => undefined);
  return undefined;
}
