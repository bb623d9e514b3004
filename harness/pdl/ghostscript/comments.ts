import type { ByteReader } from '../byte-reader.js';
import type { JobBuilder, Range } from '../job-builder.js';
import { Undecodable } from '../model.js';

/** A setting or a label, to be recorded when so many pages have ended. */
export interface Remark {
  after: number;
  record(job: JobBuilder): void;
}

/** Comments that only describe the document. */
const LABEL =
  /^(%%(?:Creator|CreationDate|Title|For|Version|Copyright|Invocation|Routing|Producer)(?=:)|%Produced by|%!PS-Adobe-(?=[\d.]+$)):? *(.*)$/;
/** Comments that follow from the drawing. Any other may be one that a printer or spooler acts on, and is a setting. */
const STRUCTURE =
  /^%%(\+|Begin|End|Include(?!Feature)|Pages?:|Page(Trailer|Resources|Fonts)|(Page|HiRes)?BoundingBox|Document(?!Media|Paper|Printer)|LanguageLevel|Trailer|EOF|VMusage)/;
// ASCII85 lines may start with a percent sign too, but are long and hold no space.
const KEYWORD = /^(%%?[A-Za-z][\w.-]*)(?::? +(.*)|:(.{0,30})|(?<=^.{4,24}))$/;
const FEATURE = /^%%Begin(?:NonPPD)?Feature: *(\S*) *(.*)$/;
const LONGEST_LINE = 4096;
const LONGEST_FEATURE = 1 << 20;

/** Reads the structuring comments of PostScript. `pages` is where the pages lie, from the start of `range`. */
export function readComments(input: ByteReader, range: Range): { remarks: Remark[]; pages: Range } {
  const remarks: Remark[] = [];
  const pages = { start: 0, end: range.end - range.start };
  let [begun, nested, resources, complete] = [0, 0, 0, false];
  let feature: { name: string; code: string } | undefined;
  let label: string | undefined;
  let dataEnd: RegExp | undefined;
  const add = (record: Remark['record']) => remarks.push({ after: Math.max(0, begun - 1), record });
  const endFeature = () => {
    const ended = feature;
    if (ended) add((job) => job.setting(ended.name, ended.code.replace(/\s+/g, ' ').trim()));
    feature = undefined;
  };
  for (const { text, ...place } of lines(input, range)) {
    if (dataEnd) {
      if (dataEnd.test(text)) dataEnd = undefined;
      continue;
    }
    const opened = FEATURE.exec(text);
    if (opened || /^%%(End(NonPPD)?Feature|EndSetup|Page:)/.test(text)) endFeature();
    if (opened) feature = { name: `feature ${opened[1]}`, code: `${opened[2]}:` };
    else if (feature) feature.code += ` ${text}`;
    if (feature && feature.code.length > LONGEST_FEATURE) endFeature();
    if (feature) continue;

    const [, name, value = ''] =
      LABEL.exec(text) ?? (label && text.startsWith('%%+') ? ['', label, text.slice(3)] : []);
    label = name;
    if (name && !/[\0-\x08\x0e-\x1f]/.test(text)) {
      const said = Buffer.from(value, 'latin1').toString().trim();
      const isTitle = name === '%%Title' && nested + resources === 0;
      add((job) => {
        job.metadata(name, said, place);
        if (isTitle) job.documentName ??= said.replace(/^\((.*)\)$/, '$1');
      });
    } else if (/^%%Begin(Data|Binary)\b/.test(text)) dataEnd = /%%End(Data|Binary)/;
    else if (/\/Length \d+.*>>stream$/.test(text)) dataEnd = /endstream/;
    else if (text.startsWith('%%BeginDocument')) nested++;
    else if (text.startsWith('%%EndDocument')) nested = Math.max(0, nested - 1);
    else if (/^%%Begin(Resource|Font)/.test(text)) resources++;
    else if (/^%%End(Resource|Font)/.test(text)) resources = Math.max(0, resources - 1);
    else if (nested > 0) continue;
    else if (text.startsWith('%%Page:')) {
      if (begun++ === 0) pages.start = place.start - range.start;
      [complete, resources, pages.end] = [false, 0, range.end - range.start];
    } else if (/^%%(Trailer|EOF)/.test(text)) {
      if (!complete && begun > 0) pages.end = place.start - range.start;
      complete = true;
    } else if (resources === 0 && !STRUCTURE.test(text) && !/[\0-\x08\x0e-\x1f]/.test(text)) {
      const [, keyword, spaced, tight] = KEYWORD.exec(text) ?? [];
      if (keyword) add((job) => job.setting(keyword, spaced ?? tight));
    }
  }
  endFeature();
  if (begun > 0 && !complete) throw new Undecodable(`the data ends in page ${begun}, with no trailer`);
  return { remarks, pages };
}

function* lines(input: ByteReader, range: Range): Generator<Range & { text: string }> {
  let [start, rest] = [range.start, ''];
  input.position = start;
  for (const piece of input.until(range.end)) {
    const text = rest + piece.toString('latin1');
    let from = 0;
    for (const { index, 0: ending } of text.matchAll(/\r\n?|\n/g)) {
      const end = index + ending.length;
      yield { text: text.slice(from, index), start: start + from, end: start + end };
      from = end;
    }
    // Of an endless line, only the end is kept, behind a byte that starts no comment.
    rest = text.length - from > LONGEST_LINE ? `\0${text.slice(-LONGEST_LINE)}` : text.slice(from);
    start += text.length - rest.length;
  }
  if (rest) yield { text: rest, start, end: range.end };
}
