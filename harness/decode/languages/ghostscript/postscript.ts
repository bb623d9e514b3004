// PostScript, as the PostScript Language Reference and the Document Structuring Conventions 3.0 specify it. Ghostscript
// runs the job, and a monitor reports what the job sets.
import { createHash } from 'node:crypto';
import type { Range } from '../../../system/byte-range.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable, type PageHeader } from '../../model.js';
import { POSTSCRIPT_EQUIVALENCES } from './code.js';
import { readComments } from './comments.js';
import { draw } from './draw.js';
import { extentOf, readControlD, recordSignature } from './extent.js';
import { monitor, REPORT } from './monitor.js';
import { withoutAliases } from './watched-operators.js';

/** By key of the page device, as PostScript writes the value. */
type Facts = Map<string, string>;

/** Errors that may come from what Ghostscript lacks or forbids, wherever they occur. */
const OWN_ERRORS = /^(VMerror|limitcheck|configurationerror|invalidfileaccess|undefined(resource|filename)) /;
/** Errors that a printer would raise in a driver's code too, unless they follow the call of a maker's operator. */
const CODE_ERRORS = /^(syntaxerror|typecheck|rangecheck|unmatchedmark|(dict)?stackunderflow) /;

export const POSTSCRIPT: Decoder = {
  language: 'PostScript',
  equivalences: POSTSCRIPT_EQUIVALENCES,
  unknownToFormat1: /^PostScript /,
  recognises: (head, entered) =>
    entered === 'POSTSCRIPT' || /^[\x04\s]*(%.*\r?\n)*%!/.test(head.toString('latin1', 0, 256)),

  async decode(input, job, context) {
    readControlD(input, job);
    const range = extentOf(input);
    recordSignature(input.peek(Math.min(4096, range.end - range.start)), '%!', job);
    const { pending, pages, rendered, level } = readComments(input, range, job);
    const checkErrors = errorChecker(range, rendered);
    let [ended, recorded] = [0, 0];
    const catchUp = (upTo: number) => {
      for (let next; (next = pending[recorded]) && next.after <= upTo; recorded++) next.record(job);
    };
    const effects = createHash('sha256');
    let facts: Facts = new Map();
    input.position = range.start;
    const files = { 'monitor.ps': monitor(pages, level), 'job.ps': input.until(range.end) };
    const words = [...(context.dpi ? [`-r${context.dpi}`] : []), '--permit-file-read=job.ps', 'monitor.ps'];
    for await (const part of draw(context, words, files)) {
      catchUp(ended);
      if (typeof part === 'string') {
        const lines = withoutAliases(part).split('\n');
        const reports = lines.filter((line) => line.startsWith(REPORT));
        checkErrors(reports);
        // Stored snapshots have this hash, so it covers no other kinds of reports than it did for them.
        const hashed = reports.filter((line) => !/^\S+\t(uses|error)\t/.test(line));
        effects.update(hashed.toSorted().join('\n'));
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

/** Throws at an error that ends the job. Only the first error can prove it invalid, since others may follow from that. */
function errorChecker(range: Range, rendered: Range[]): (reports: string[]) => void {
  let [lastError, hasMakersOperator] = ['', false];
  return (reports) => {
    for (const report of reports) {
      const [, kind, name = '', value = ''] = report.split('\t');
      if (kind === 'fatal') {
        const doubt = lastError.startsWith('undefined ') ? ", which may be an operator of the printer's maker" : '';
        throw new Undecodable(`Ghostscript stops with ${lastError}${doubt}`);
      }
      hasMakersOperator ||= name.startsWith('unknown operator ');
      if (kind !== 'error') continue;
      const offset = name ? range.start + Number(name) : range.end;
      const isInvalid = rendered.some(({ start, end }) => start < offset && offset <= end)
        ? !OWN_ERRORS.test(value)
        : value.startsWith('syntaxerror ') || (CODE_ERRORS.test(value) && !hasMakersOperator);
      if (isInvalid && !lastError) throw new Invalid(`it stops with ${value}`, offset);
      lastError = value;
    }
  };
}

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
    if (kind === 'uses') job.uses(`PostScript ${name.startsWith('of ') ? 'feature ' : ''}${name}`, value);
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
