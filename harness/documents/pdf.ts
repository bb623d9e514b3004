import { createWriteStream, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { PAGE_LIMITS } from '../picture/picture.js';
import { ProgramError, programOutput, programText } from '../stack/run-program.js';
import type { Sandbox } from '../stack/sandbox.js';
import { findInStack, serverBin } from '../stack/stack.js';
import { writeAtomically } from '../system/atomic-write.js';
import { hashOfFile } from '../system/content-hash.js';
import { cacheFolder } from '../system/folders.js';
import type { DocumentType } from './document-type.js';

export const PDF: DocumentType = {
  name: 'pdf',
  recognises: (head) => /^[\r\n]*%PDF/.test(head.toString('latin1')),
  extension: /\.pdf$/i,
  countPages,
  findFault,
  reference: async (file, sandbox, { signal }) => ({ kind: 'pages', ...(await redraw(file, sandbox, signal)) }),
};

async function countPages(file: string): Promise<number> {
  const { PDFDocument } = await import('pdf-lib');
  const document = await PDFDocument.load(await readFile(file), { ignoreEncryption: true, updateMetadata: false });
  return document.getPageCount();
}

/** Calls a PDF unreadable only if both pdfinfo and pdftopdf fail, since either may be what is under test. */
const SCRIPT = `said=$(pdfinfo -l 100000 "$INPUTS/a.pdf" 2>&1); status=$?
if [ $status = 0 ]; then printf '%s\\n' "$said" | grep '^Page .* size:'; echo readable
elif [ $status -le 3 ] && [ -z "$("$1" 1 user title 1 '' "$INPUTS/a.pdf" 2>/dev/null | head -c 1)" ]; then
  printf 'unreadable: %s\\n' "$said" | head -n 1
fi`;

async function findFault(file: string, sandbox: Sandbox, signal?: AbortSignal): Promise<string | undefined> {
  const mark = cacheFolder('readable-documents', await hashOfFile(file));
  if (existsSync(mark) || !findInStack(sandbox.stack.files, 'pdfinfo')) return undefined;
  const words = [`${serverBin(sandbox.stack)}/filter/pdftopdf`];
  const call = { script: SCRIPT, words, inputs: { 'a.pdf': file }, timeoutSeconds: 60, signal };
  // If the readers cannot run, printing the cases will report why.
  const output = await programText(sandbox, call).catch(() => '');
  const [, complaint] = /^unreadable: (.*)/.exec(output) ?? [];
  if (complaint?.includes('password')) return 'is encrypted and needs a password. Save it without one, or take it out.';
  if (complaint !== undefined) return `is no readable PDF (${complaint || 'it is empty'}). Replace it, or take it out.`;
  const large = [...output.matchAll(/^Page +(\d+) size: +(\S+) x (\S+)/gm)].find(
    ([, , width, height]) => Math.max(Number(width), Number(height)) > PAGE_LIMITS.points,
  );
  if (large) return `has a page, number ${large[1]}, of more than ${PAGE_LIMITS.points / 72} inches. Scale it down.`;
  if (output.endsWith('readable\n')) await writeAtomically(mark, '', { durable: false }).catch(() => undefined);
  return undefined;
}

/** Poppler shows a form's answers where Ghostscript does not. If it fails, the file itself is the reference. */
async function redraw(
  file: string,
  sandbox: Sandbox,
  signal?: AbortSignal,
): Promise<{ file: string; isFallback?: true }> {
  const target = join(await sandbox.scratch.folder('document'), 'reference.pdf');
  try {
    const call = { script: 'pdftocairo -pdf "$INPUTS/a.pdf" -', inputs: { 'a.pdf': file }, signal };
    await pipeline(programOutput(sandbox, call), createWriteStream(target));
    return { file: target };
  } catch (error) {
    if (error instanceof ProgramError) return { file, isFallback: true };
    throw error;
  }
}
