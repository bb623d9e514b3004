import { PREFIX } from '../decode/ipp-capture.js';
import type { PageHeader } from '../decode/model.js';
import type { View } from '../decode/view.js';
import { finding, type Check, type Diagnostic } from '../model/finding.js';
import type { Size } from '../picture/picture.js';
import { POINTS_PER_MM, pwgMediaSize } from '../system/pwg-media.js';
import { bannersAskedFor } from './banners.js';
import { DUPLEX_OF, type Request } from './request.js';
import { isSameSize, sizeText } from './sizes.js';

/** The attributes that came with one document, by name, and the index of its first page. */
interface Ticket {
  firstPage: number;
  values: Map<string, string>;
}

const GREY = /gray|black|monochrome|bi-level/i;

/** Takes each page's copies from the job's attributes, and its duplex too if the document states none, as in a PDF. */
export function withJobAttributes(output: View): View {
  const tickets = ticketsOf(output);
  const completed = (header: PageHeader, index: number): PageHeader => {
    const values = tickets.findLast(({ firstPage }) => firstPage <= index)?.values;
    const duplex = header.duplex ?? DUPLEX_OF[values?.get('sides') ?? ''];
    return { ...header, duplex, copies: Number(values?.get('copies') ?? 1) };
  };
  return tickets.length > 0 ? { ...output, pages: output.pages.map(completed) } : output;
}

/** Checks that the job's attributes ask for the same sides, paper and colour mode as its options. */
export function checkJobAttributes(request: Request, output: View): Diagnostic[] {
  const tickets = ticketsOf(output).map(({ values }) => values);
  // A banner may come as a job of its own.
  const [hasStart = false] = bannersAskedFor(request);
  const values = tickets[hasStart && tickets.length > 1 ? 1 : 0];
  return values ? [checkSides, checkMedia, checkColourMode].flatMap((check) => check(request, values) ?? []) : [];
}

function checkSides({ duplex, sides, chosen, marks }: Request, values: Ticket['values']): Diagnostic | undefined {
  const [expected] = Object.entries(DUPLEX_OF).find(([, each]) => each === duplex) ?? [];
  const seen = values.get('sides');
  if (!expected || seen === expected || (sides < 2 && seen === 'one-sided')) return undefined;
  // `sides` may be missing if one-sided printing is only the default, and no option asked for it.
  if (!seen && duplex === 'none' && !chosen.some(({ option }) => option.keyword === 'Duplex')) return undefined;
  if (!seen && values.has('Duplex') && values.get('Duplex') === marks.choice('Duplex')?.name)
    return passedOn('duplex', 'Duplex');
  return finding('duplex', `the job attribute sides=${expected}`, seen ? `sides=${seen}` : 'none');
}

function checkMedia({ paper }: Request, values: Ticket['values']): Diagnostic | undefined {
  const seen = mediaSize(values);
  // With no size asked for, CUPS leaves the paper to the printer.
  if (!paper || (seen ? isSameSize(seen, paper) : !paper.asked)) return undefined;
  if (!seen && values.get('PageSize') === paper.name) return passedOn('paper', 'PageSize');
  const expected = `the job attribute media-col for ${paper.name} (${sizeText(paper)})`;
  return finding('paper', expected, seen ? sizeText(seen) : 'none');
}

function checkColourMode({ marks, value }: Request, values: Ticket['values']): Diagnostic | undefined {
  const mode = value('ColorModel') ? undefined : (value('print-color-mode') ?? value('output-mode'));
  const [asked, seen] = [mode ?? marks.choice('ColorModel')?.name, values.get('print-color-mode')];
  const isGrey = GREY.test(asked ?? '');
  if (!asked || !seen || asked === 'auto' || isGrey === GREY.test(seen)) return undefined;
  const source = mode ? 'as the job asks' : `for ColorModel=${asked}`;
  return finding('colour', `${isGrey ? 'grey' : 'colour'} in print-color-mode, ${source}`, seen);
}

/** The backend sends PPD options unchanged to a CUPS server, and to a printer without `media-col-supported`. */
function passedOn(check: Check, option: string): Diagnostic {
  return { check, why: `the job has the PPD's ${option} as an attribute, which only a CUPS server reads` };
}

function mediaSize(values: Ticket['values']): Size | undefined {
  const [x, y] = ['x', 'y'].map((axis) => Number(values.get(`media-col.media-size.${axis}-dimension`)));
  if (x && y) return { width: (x / 100) * POINTS_PER_MM, height: (y / 100) * POINTS_PER_MM };
  return pwgMediaSize(values.get('media-col.media-size-name') ?? values.get('media') ?? '');
}

function ticketsOf({ languages, settings }: View): Ticket[] {
  const tickets: Ticket[] = [];
  for (const { name, value, after } of languages.includes('IPP') ? settings : []) {
    if (!name.startsWith(PREFIX.attribute)) continue;
    if (/^(Print|Create)-Job$/.test(value) && name.startsWith(`${PREFIX.attribute}operation `))
      tickets.push({ firstPage: after, values: new Map() });
    tickets.at(-1)?.values.set(name.slice(PREFIX.attribute.length).replace(/ \(.*/, ''), value);
  }
  return tickets;
}
