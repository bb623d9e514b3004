import type { Range } from '../../../system/byte-range.js';
import type { JobBuilder } from '../../job-builder.js';
import type { Equivalence, Equivalences } from '../../model.js';

export const POSTSCRIPT_EQUIVALENCES = {
  resources: {
    name: "fonts or the renderer's procedures",
    reason: 'They are run. What they draw is in the picture, and what they ask of the device is a setting.',
  },
  pages: { name: 'the code that draws the pages', reason: 'It is run and watched in the same way as the resources.' },
  comments: {
    name: 'comments or line ends',
    reason: 'The interpreter skips them. A comment that starts with a keyword is a setting.',
  },
  features: { name: 'white space in features', reason: 'The code of each feature is a setting.' },
} satisfies Equivalences;

export interface Line extends Range {
  text: string;
}

const { resources, pages, comments, features } = POSTSCRIPT_EQUIVALENCES;

/** What a printer's serial, parallel or USB channel takes out of the data and acts on. */
const CHANNEL_BYTES: Record<string, string> = {
  '\x01': 'Ctrl-A (quote)',
  '\x03': 'Ctrl-C (interrupt)',
  '\x04': 'Ctrl-D (end of job)',
  '\x11': 'XON',
  '\x13': 'XOFF',
  '\x14': 'Ctrl-T (status)',
};
const CONTROL_BYTES = /[\0-\x08\x0b\x0e-\x1f]/g;
/** A form feed ends a comment, so it is not among these. */
const TEXT = /^[\t -~\x80-\xff]*$/;
/** The part of the job that starts at each comment. */
const SECTIONS: Record<string, string> = {
  BeginProlog: 'prolog',
  EndProlog: 'setup',
  BeginSetup: 'setup',
  'Page:': 'page',
  PageTrailer: 'page trailer',
  Trailer: 'trailer',
  EOF: 'trailer',
};
const RENDERER_RESOURCE = /^%%Begin(Font|Resource: *(font |CIDFont |CMap |procset xpdf |\w+ \(PDF ))/;
/** pdftops names its fonts and their encodings in the setup, and places each page in the page's setup. */
const POPPLER_SETUP =
  /^(\/F\d+_\d+ \/\S+ [\d. ]+(pdfMakeFont16(L3)?)?|[[ ] \/[^\s{(]*|pdfMakeFont|[-\d. ]+ (re W|translate|rotate|scale))$/;
/** pstops puts these around each feature. They are compared as bytes, and would double the list of settings. */
const AROUND_FEATURE = /^(\[\{|\} stopped cleartomark)$/;
const MAX_PAGE_SETUP_LINES = 1000;
const MAX_RECORDED_CODE = 1 << 16;

/** Tells a renderer's code, which changes with its version and with the picture, from all other code, which is a setting. */
export class CodeReader {
  /** Where the renderer's resources and the page descriptions lie. */
  readonly rendered: Range[] = [];
  private section = 'prolog';
  private renderer?: 'ps2write' | 'pdftops';
  private inside?: 'procset' | 'object';
  private openResources = 0;
  /** pstops ends a page's setup twice, so a page's first lines are kept until it is known whether they describe it. */
  private undecided: Line[] = [];
  private code = '';
  private readonly controlBytes = { rendered: new Map<string, number>(), other: new Map<string, number>() };

  constructor(
    private readonly job: JobBuilder,
    private readonly addSetting: (name: string, value: string) => void,
  ) {}

  /** `data` is declared data or an embedded document, whose comments say nothing about the job's structure. */
  read(line: Line, within?: 'feature' | 'data'): void {
    const { text } = line;
    if (within === 'feature' && TEXT.test(text)) return this.job.account(features, line.start, line.end);
    if (!within) this.followStructure(text);
    if (this.inside === 'object') this.render(line, this.section === 'page' ? pages : resources);
    else if (this.inside || this.openResources > 0) this.render(line, resources);
    else if (this.section !== 'page' || this.renderer === 'ps2write') this.readOther(line);
    else if (this.undecided.push(line) > MAX_PAGE_SETUP_LINES) this.endDescription();
    if (!within && this.inside === 'object' && /endobj\s*$/.test(text)) this.inside = undefined;
  }

  finish(): void {
    this.endDescription();
    this.endCode();
    const { rendered, other } = this.controlBytes;
    // Which control bytes a binary image holds depends on the picture.
    const isBinary = [...rendered.keys()].some((byte) => !CHANNEL_BYTES[byte]);
    if (isBinary) this.job.uses('PostScript binary data');
    for (const [byte, name] of Object.entries(CHANNEL_BYTES)) {
      const count = (other.get(byte) ?? 0) + (isBinary ? 0 : (rendered.get(byte) ?? 0));
      if (count > 0) this.job.uses(`PostScript bytes of ${name}`, count);
    }
  }

  private followStructure(text: string): void {
    if (text === '/DSC_OPDFREAD true def') [this.renderer, this.inside] = ['ps2write', 'procset'];
    else if (this.renderer === 'ps2write' && /^\d+ 0 obj\b/.test(text)) this.inside = 'object';
    const keyword = /^%%([A-Z][A-Za-z]+:?)/.exec(text)?.[1];
    if (!keyword) return;
    if (this.inside === 'procset') this.inside = undefined;
    if (text.startsWith('%%BeginResource: procset xpdf ')) this.renderer = 'pdftops';
    if (/^End(Resource|Font)/.test(keyword)) this.openResources = Math.max(0, this.openResources - 1);
    else if ((this.openResources > 0 ? /^%%Begin(Resource|Font)/ : RENDERER_RESOURCE).test(text)) this.openResources++;
    if (keyword === 'EndPageSetup') for (const line of this.undecided.splice(0)) this.readOther(line);
    const section = SECTIONS[keyword];
    if (section) this.endDescription();
    if (section || /^(EndPageSetup|Begin\w*Feature)/.test(keyword)) this.endCode();
    if (section) [this.section, this.openResources, this.inside] = [section, 0, undefined];
  }

  private endDescription(): void {
    for (const line of this.undecided.splice(0)) this.render(line, pages);
  }

  private render({ text, start, end }: Line, equivalence: Equivalence): void {
    this.job.account(equivalence, start, end);
    countControlBytes(text, this.controlBytes.rendered);
    const last = this.rendered.at(-1);
    if (last?.end === start) last.end = end;
    else this.rendered.push({ start, end });
  }

  private readOther(line: Line): void {
    const { text, start, end } = line;
    if (this.renderer === 'pdftops' && POPPLER_SETUP.test(text)) return this.render(line, resources);
    const isText = TEXT.test(text);
    const isComment = isText && /^\s*(%|$)/.test(text);
    // The comments around a feature stay unaccounted, so that AROUND_FEATURE cannot move past them unseen.
    if (isComment && !/^%%\w+Feature/.test(text)) this.job.account(comments, start, end);
    else if (isText) this.job.account(comments, Math.min(end, start + text.length), end);
    else countControlBytes(text, this.controlBytes.other);
    if (isText && !isComment && !AROUND_FEATURE.test(text) && this.code.length < MAX_RECORDED_CODE)
      this.code += ` ${text}${text.includes('%') ? '\\n' : ''}`;
  }

  private endCode(): void {
    if (this.code) this.addSetting(`PostScript code in the ${this.section}`, this.code.trim());
    this.code = '';
  }
}

function countControlBytes(text: string, counts: Map<string, number>): void {
  for (const byte of text.match(CONTROL_BYTES) ?? []) counts.set(byte, (counts.get(byte) ?? 0) + 1);
}
