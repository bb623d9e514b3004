import type { Range } from '../../../system/byte-range.js';
import type { ByteReader } from '../../byte-reader.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid } from '../../model.js';
import { decodeText } from '../../setting-text.js';
import { CodeReader, type Line } from './code.js';
import { CONTROL_D } from './extent.js';

/** A setting or label, to be recorded once `after` pages have ended. */
export interface PendingEntry {
  after: number;
  record(job: JobBuilder): void;
}

/** Comments that only describe the document. */
export const LABEL =
  /^(%%(?:Creator|CreationDate|Title|Version|Copyright|Invocation|Producer)(?=:)|%Produced by):? *(.*)$/;
/** Comments about embedded resources. Their names and number change with every font subset. */
const SUPPLIED = /^%%((Begin|End)ProcSet|Document(Supplied\w+|Fonts|ProcSets)|Page(Resources|Fonts)|VMusage)\b/;
/** Any other comment that starts with a keyword may be one that a printer or spooler acts on, and is a setting. */
const KEYWORD = /^(?=.{4}|%!$)(%!|%+[#$&*@]?[A-Za-z][\w.-]*)(.*)$/;
const DSC_KEYWORD = /^%%[A-Z][A-Za-z]{2,}(:|$)/;
/** A line of ASCII85 data may start with a percent sign too. */
const ASCII85 = /^[!-uz]+(~?$|~>)/;
const FULL_ASCII85_LINE = 60;
const BINARY = /[\0-\x08\x0e-\x1f]/;
const TEXT_WITH_CONTROL_D = /^[\t -~]*\x04[\t -~\x04]*$/;
const FEATURE = /^%%Begin(?:NonPPD)?Feature: *(\S*) *(.*)$/;
const MAX_LINE = 4096;
const MAX_FEATURE = 1 << 20;

export interface Structure {
  pending: PendingEntry[];
  /** Where the pages lie, from the start of the PostScript. */
  pages: Range;
  /** Where a renderer's code lies in the job. */
  rendered: Range[];
  /** The language level, if the job states it. */
  level?: number;
}

/** Reads the structuring comments of PostScript, and the code between them. */
export function readComments(input: ByteReader, range: Range, builder: JobBuilder): Structure {
  const pending: PendingEntry[] = [];
  const pages = { start: 0, end: range.end - range.start };
  let [begun, nested, resources, complete] = [0, 0, 0, false];
  let feature: { name: string; code: string } | undefined;
  /** The comment that a `%%+` line continues. */
  let continued: { name: string; kind: 'label' | 'setting' } | undefined;
  let dataEnd: RegExp | undefined;
  let previous = '';
  let [hasSignature, promisesTrailer] = [false, false];
  let level: number | undefined;
  const add = (record: PendingEntry['record']) => pending.push({ after: Math.max(0, begun - 1), record });
  const addSetting = (name: string, value: string) => add((job) => job.setting(name, decodeText(value)));
  const endFeature = (closed = false) => {
    if (feature) addSetting(feature.name, `${foldSpaces(feature.code)}${closed ? '' : ' (no %%EndFeature)'}`);
    feature = undefined;
  };
  const code = new CodeReader(builder, addSetting);
  for (const line of lines(input, range)) {
    const { text, ...place } = line;
    const inFeature = feature && !/^%%(\w+Feature|EndSetup|Page:)/.test(text);
    code.read(line, inFeature ? 'feature' : dataEnd || nested > 0 ? 'data' : undefined);
    const [above, continues] = [previous, text.startsWith('%%+') ? continued : undefined];
    [previous, continued] = [text, continues];
    if (dataEnd) {
      if (dataEnd.test(text)) dataEnd = undefined;
      continue;
    }
    if (feature && /^%%End(NonPPD)?Feature/.test(text)) {
      endFeature(true);
      continue;
    }
    const opened = FEATURE.exec(text);
    if (opened || /^%%(EndSetup|Page:)/.test(text)) endFeature();
    if (opened) feature = { name: `feature ${opened[1]}`, code: `${opened[2]}:` };
    // Keep the line end after a comment, because it ends the comment.
    else if (feature) feature.code += ` ${text}${text.includes('%') ? '\\n' : ''}`;
    if (feature && feature.code.length > MAX_FEATURE) endFeature();
    if (feature) continue;

    const [, name, value = ''] =
      LABEL.exec(text) ?? (continues?.kind === 'label' ? ['', continues.name, text.slice(3)] : []);
    if (name && !BINARY.test(text)) {
      const said = decodeText(value).trim();
      const isTitle = name === '%%Title' && nested + resources === 0;
      continued = { name, kind: 'label' };
      add((job) => {
        job.metadata(name, said, place);
        if (isTitle) job.documentName ??= said.replace(/^\((.*)\)$/, '$1');
      });
    } else if (continues) addSetting(continues.name, text.slice(3).trim());
    // Ghostscript ignores a Ctrl-D, but a printer ends the job there.
    else if (text.includes('\x04') && TEXT_WITH_CONTROL_D.test(text)) addSetting(CONTROL_D, 'inside the job');
    else if (/^%%Begin(Data|Binary)\b/.test(text)) {
      dataEnd = /%%End(Data|Binary)/;
      add((job) => job.derived(...splitComment(text), place));
    } else if (/\/Length \d+.*>>stream$/.test(text)) dataEnd = /endstream/;
    else if (/^%%Begin(Resource|Font)/.test(text)) resources++;
    else if (/^%%End(Resource|Font)/.test(text)) resources = Math.max(0, resources - 1);
    else {
      if (text.startsWith('%%EndDocument')) nested = Math.max(0, nested - 1);
      const isOutermost = nested === 0;
      if (text.startsWith('%%BeginDocument')) nested++;
      if (!isOutermost) continue;
      if (text.startsWith('%%Page:')) {
        if (begun++ === 0) pages.start = place.start - range.start;
        [complete, resources, pages.end] = [false, 0, range.end - range.start];
      } else if (/^%%(Trailer|EOF)/.test(text)) {
        if (!complete && begun > 0) pages.end = place.start - range.start;
        complete = true;
      }
      // recordSignature has the first line.
      const isSignature: boolean = !hasSignature && text.startsWith('%!');
      hasSignature ||= isSignature;
      if (resources > 0 || isSignature || !isSetting(text, above)) continue;
      const [keyword, rest] = splitComment(text);
      continued = { name: keyword, kind: 'setting' };
      promisesTrailer ||= rest === '(atend)';
      if (keyword === '%%LanguageLevel') level ??= Number(rest) || undefined;
      addSetting(keyword, rest);
    }
  }
  endFeature();
  code.finish();
  if ((begun > 0 || promisesTrailer) && !complete)
    throw new Invalid(
      `the data ends ${begun > 0 ? `in page ${begun}` : 'before its pages'}, with no trailer`,
      range.end,
    );
  return { pending, pages, rendered: code.rendered, level };
}

export function splitComment(text: string): [keyword: string, value: string] {
  const [, keyword = text, rest = ''] = KEYWORD.exec(text) ?? [];
  const value = rest.replace(/^:/, '').trim();
  // A spooler looks for the keyword together with its colon.
  return [keyword, keyword.startsWith('%%') && value && !rest.startsWith(':') ? `${value} (no colon)` : value];
}

function isSetting(text: string, above: string): boolean {
  if (!KEYWORD.test(text) || SUPPLIED.test(text) || BINARY.test(text)) return false;
  if (DSC_KEYWORD.test(text) || !ASCII85.test(text)) return true;
  const isFull = (line: string) => line.length >= FULL_ASCII85_LINE && ASCII85.test(line) && !line.includes('~');
  return !(text.includes('~') || isFull(text) || isFull(above));
}

/** White space counts only inside strings. */
function foldSpaces(code: string): string {
  return code.replace(/(\([^()]*\))|[ \t\f]+/g, (_, string?: string) => string ?? ' ').trim();
}

function* lines(input: ByteReader, range: Range): Generator<Line> {
  let [start, lineStart, rest] = [range.start, range.start, ''];
  input.position = start;
  for (const piece of input.until(range.end)) {
    const text = rest + piece.toString('latin1');
    let from = 0;
    for (const { index, 0: ending } of text.matchAll(/\r\n?|\n/g)) {
      const end = index + ending.length;
      yield { text: text.slice(from, index), start: lineStart, end: start + end };
      [from, lineStart] = [end, start + end];
    }
    // Keep only the end of an overlong line, after a DEL so that it is taken for neither a comment nor text.
    rest = text.length - from > MAX_LINE ? `\x7f${text.slice(-MAX_LINE)}` : text.slice(from);
    start += text.length - rest.length;
  }
  if (rest) yield { text: rest, start: lineStart, end: range.end };
}
