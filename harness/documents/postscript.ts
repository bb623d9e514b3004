import { createReadStream } from 'node:fs';
import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { readHead } from '../system/read-head.js';
import type { DocumentType } from './document-type.js';

const SIGNATURE = /^\x04?%!/;
const IN_PJL = /^\x1b%-12345X.*?@PJL ENTER LANGUAGE *= *POSTSCRIPT/is;

export const POSTSCRIPT: DocumentType = {
  name: 'ps',
  recognises: (head) => [SIGNATURE, IN_PJL].some((pattern) => pattern.test(head.toString('latin1'))),
  extension: /\.e?ps$/i,
  countPages,
  needsPaper: true,

  async reference(file, { scratch }, { paper }) {
    const head = (await readHead(file, 3)).toString('latin1');
    if (!paper || !SIGNATURE.test(head)) return { kind: 'pages', file, setsOptions: true };
    // A program that names no paper draws on the job's.
    const target = join(await scratch.folder('document'), 'reference.ps');
    await writeFile(target, `%!\n<< /PageSize [${paper.width} ${paper.height}] >> setpagedevice\n`);
    for await (const chunk of createReadStream(file, { start: head.indexOf('%') }))
      await appendFile(target, chunk as Buffer);
    return { kind: 'pages', file: target, setsOptions: true };
  },
};

/** CUPS can select only the pages that comments mark. Those of an embedded document do not count. */
async function countPages(file: string): Promise<number> {
  let [pages, depth] = [0, 0];
  for await (const line of createInterface({ input: createReadStream(file, 'latin1') })) {
    if (line.startsWith('%%BeginDocument')) depth++;
    else if (line.startsWith('%%EndDocument')) depth--;
    else if (line.startsWith('%%Page:') && depth === 0) pages++;
  }
  return Math.max(1, pages);
}
