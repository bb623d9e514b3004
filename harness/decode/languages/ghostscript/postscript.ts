// PostScript, as the PostScript Language Reference and the Document Structuring Conventions 3.0 specify it. Ghostscript
// runs the job, and a monitor reports what the job sets.
import { createHash } from 'node:crypto';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable, type PageHeader } from '../../model.js';
import { readComments } from './comments.js';
import { draw } from './draw.js';
import { extentOf, readControlD, recordSignature } from './extent.js';
import { monitor, REPORT } from './monitor.js';

/** By key of the page device, as PostScript writes the value. */
type Facts = Map<string, string>;

export const POSTSCRIPT: Decoder = {
  language: 'PostScript',
  recognises: (head, entered) =>
    entered === 'POSTSCRIPT' || /^[\x04\s]*(%.*\r?\n)*%!/.test(head.toString('latin1', 0, 256)),

  async decode(input, job, context) {
    readControlD(input, job);
    const range = extentOf(input);
    recordSignature(input.peek(Math.min(4096, range.end - range.start)), '%!', job);
    const { pending, pages } = readComments(input, range);
    let [ended, recorded] = [0, 0];
    const catchUp = (upTo: number) => {
      for (let next; (next = pending[recorded]) && next.after <= upTo; recorded++) next.record(job);
    };
    const effects = createHash('sha256');
    let facts: Facts = new Map();
    input.position = range.start;
    const files = { 'monitor.ps': monitor(pages), 'job.ps': input.until(range.end) };
    const words = ['--permit-file-read=job.ps', 'monitor.ps'];
    for await (const part of draw(context, words, files)) {
      catchUp(ended);
      if (typeof part === 'string') {
        const reports = part.split('\n').filter((line) => line.startsWith(REPORT));
        effects.update(reports.toSorted().join('\n'));
        facts = recordReports(reports, job);
      } else {
        const dpi = Number(facts.get('dpi'));
        if (!(dpi > 0)) throw new Undecodable('it sets up the device in a way that cannot be followed');
        effects.update(part.rgb);
        job.page({ ...headerOf(facts), picture: { ...part, dpi, spill: 0 } });
        ended++;
      }
    }
    catchUp(Infinity);
    // What looks like a comment may be part of a string or an image. If it has any effect, the body shows it.
    job.overrideBytes({ start: range.end, end: range.end }, effects.digest('hex'));
    input.position = range.end;
    readControlD(input, job);
  },
};

function recordReports(reports: string[], job: JobBuilder): Facts {
  const facts: Facts = new Map();
  const request: [string, string][] = [];
  // The order of a dictionary's keys is arbitrary.
  const endRequest = () => {
    for (const [name, value] of request.splice(0).sort(([a], [b]) => Number(a > b) - Number(a < b)))
      job.setting(name, value);
  };
  for (const report of reports) {
    const [, kind, name = '', value = ''] = report.split('\t');
    if (kind === 'fatal') throw new Undecodable(`Ghostscript stops with ${name}`);
    if (kind === 'set') request.push([name, value]);
    else endRequest();
    if (kind === 'fact') facts.set(name, value);
  }
  endRequest();
  return facts;
}

function headerOf(facts: Facts): PageHeader {
  const header: PageHeader = {};
  const [width, height] = (facts.get('size') ?? '').slice(1, -1).split(' ').map(Number);
  if (facts.has('PageSize') && width && height) header.paper = { width, height };
  if (facts.get('Duplex') === 'false') header.duplex = 'none';
  if (facts.get('Duplex') === 'true') header.duplex = facts.get('Tumble') === 'true' ? 'short-edge' : 'long-edge';
  if (facts.has('Collate')) header.collate = facts.get('Collate') === 'true';
  // #copies counts only while NumCopies is null.
  const copies = ['NumCopies', '#copies'].map((key) => Number(facts.get(key))).find(Number.isInteger);
  if (copies !== undefined) header.copies = copies;
  const model = /Device(\w+)/.exec(facts.get('ProcessColorModel') ?? '')?.[1];
  if (model) header.colourSpace = model;
  return header;
}
