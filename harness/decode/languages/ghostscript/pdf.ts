// PDF, as ISO 32000 specifies it. pdf-lib reads its structure, and Ghostscript draws its pages.
import { pictureDpi } from '../../../picture/sheet.js';
import { messageOf } from '../../../system/setup-error.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable, type PageHeader } from '../../model.js';
import { escapeBytes } from '../../setting-text.js';
import { LABEL, splitComment } from './comments.js';
import { draw } from './draw.js';
import { extentOf, readControlD, recordSignature } from './extent.js';
import { crossReferenceFault } from './pdf-xref.js';

/** A PDF is parsed from its end, so all of it must be in memory. */
const MAX_BYTES = 1 << 28;

export const PDF: Decoder = {
  language: 'PDF',
  recognises: (head) => /^\s*%PDF-\d/.test(head.toString('latin1', 0, 64)),

  async decode(input, job, context) {
    const range = extentOf(input);
    if (range.end - range.start > MAX_BYTES) throw new Undecodable(`it is larger than ${MAX_BYTES >> 20} MB`);
    const bytes = Buffer.concat([...input.until(range.end)]);
    const tail = /%%EOF\r?\n?([\s\0]*)$/.exec(bytes.subarray(-1024).toString('latin1'))?.[1];
    if (tail === undefined) throw new Undecodable('the data does not end with %%EOF');
    recordSignature(bytes, '%PDF-', job);
    if (tail) job.setting('bytes after %%EOF', escapeBytes(tail));
    const fault = crossReferenceFault(bytes);
    if (fault) job.setting('PDF cross-reference fault', fault);
    const { header, commands } = readHeadComments(bytes, job);
    const { readStructure } = await import('./pdf-structure.js');
    const { pages, duplex, hash } = await readStructure(bytes, job).catch((error: unknown) => {
      throw new Undecodable(`its structure cannot be read: ${messageOf(error)}`);
    });
    job.overrideBytes(range, [...commands, hash].join('\n'));

    const dpi = Math.min(pictureDpi(1, 1), ...new Set(pages.map(({ paper }) => pictureDpi(paper.width, paper.height))));
    let drawn = 0;
    for await (const part of draw(context, [`-r${dpi}`, '-dPDFSTOPONERROR', 'job.pdf'], { 'job.pdf': [bytes] })) {
      if (typeof part === 'string') continue;
      const page = pages[drawn++];
      for (const [name, value] of page?.settings ?? []) job.setting(name, value);
      job.page({ ...header, ...(duplex && { duplex }), paper: page?.paper, picture: { ...part, dpi, spill: 0 } });
    }
    if (drawn !== pages.length) throw new Undecodable(`Ghostscript draws ${drawn} of its ${pages.length} pages`);
    readControlD(input, job);
  },
};

/** pdftopdf leaves the copies to later filters, in comments before the first object. */
function readHeadComments(bytes: Buffer, job: JobBuilder): { header: PageHeader; commands: string[] } {
  const header: PageHeader = {};
  const commands: string[] = [];
  const head = /^(?:\s*%[^\r\n]*)*/.exec(bytes.toString('latin1', 0, 8192))?.[0] ?? '';
  const [, ...lines] = head.trim().split(/[\r\n]+/);
  for (const line of lines) {
    const [, name, value = ''] = /^(%%PDFTOPDF\w+) *: *(.*?) *$/.exec(line) ?? [];
    if (!name) {
      // PCLm and makers' job tickets are announced in comments too.
      if (/^%%?[A-Za-z]{2}[ -~]*$/.test(line) && !LABEL.test(line)) job.setting(...splitComment(line));
      else job.metadata('PDF comment', line);
      continue;
    }
    job.setting(name, value);
    commands.push(line);
    if (name === '%%PDFTOPDFNumCopies' && /^\d+$/.test(value)) header.copies = Number(value);
    if (name === '%%PDFTOPDFCollate') header.collate = value === 'true';
  }
  return { header, commands };
}
