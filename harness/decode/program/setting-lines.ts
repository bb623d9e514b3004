import { LIMITS, Undecodable, type PageHeader } from '../model.js';
import { decodeText } from '../setting-text.js';

/** What a suite's decoder printed about one page. */
export interface PageLines {
  settings: [name: string, value: string][];
  comments: string[];
  fields: PageHeader;
}

const NUMBER = String.raw`(\d+(?:\.\d+)?)`;
const PAIR = new RegExp(`^${NUMBER}(?: *[x×] *${NUMBER})?(?: *(?:dpi|pt))?$`);

/** The settings that are also fields of the page header. `read` returns undefined for a value of another form. */
const FIELDS: { name: string; form: string; read(value: string): PageHeader | undefined }[] = [
  {
    name: 'resolution',
    form: '300 or 300x600',
    read: (value) => withPair(value, (x, y = x) => ({ resolution: { x, y } })),
  },
  {
    name: 'paper',
    form: '595x842, in points',
    read: (value) => withPair(value, (width, height) => (height ? { paper: { width, height } } : undefined)),
  },
  {
    name: 'duplex',
    form: 'none, long-edge or short-edge',
    read: (duplex) => (duplex === 'none' || duplex === 'long-edge' || duplex === 'short-edge' ? { duplex } : undefined),
  },
  { name: 'copies', form: 'a number', read: (value) => (/^\d+$/.test(value) ? { copies: Number(value) } : undefined) },
];

/** Splits a decoder's text by its `page: N` lines. What precedes the first belongs to page 1. */
export function readSettingLines(lines: readonly string[], program: string): (PageLines | undefined)[] {
  const pages: (PageLines | undefined)[] = [];
  let index = 0;
  for (const line of lines.map((each) => decodeText(each).trim()).filter(Boolean)) {
    const cut = line.search(/[:=]/);
    const [name, value] = cut < 0 ? [line, ''] : [line.slice(0, cut).trim(), line.slice(cut + 1).trim()];
    const refuse = (form: string) => new Undecodable(`${program} printed "${line}"; the value must be ${form}`);
    if (name === 'page') {
      index = Number(value) - 1;
      if (!(Number.isInteger(index) && index >= 0 && index < LIMITS.pages)) throw refuse('a number from 1');
    }
    const page = (pages[index] ??= { settings: [], comments: [], fields: {} });
    if (line.startsWith('#')) page.comments.push(line);
    else if (name !== 'page') page.settings.push([name, value]);
    const field = FIELDS.find((each) => each.name === name);
    const read = field?.read(value);
    if (field && !read) throw refuse(field.form);
    Object.assign(page.fields, read);
  }
  return pages;
}

function withPair(value: string, make: (first: number, second?: number) => PageHeader | undefined) {
  const [, first, second] = PAIR.exec(value) ?? [];
  return Number(first) > 0 && Number(second ?? 1) > 0
    ? make(Number(first), second ? Number(second) : undefined)
    : undefined;
}
