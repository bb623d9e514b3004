import { createHash } from 'node:crypto';
import type { PictureOptions, Size } from '../picture/picture.js';
import { Sheet } from '../picture/sheet.js';
import { Canvas } from '../picture/vector/canvas.js';
import type { Range } from '../system/byte-range.js';
import { hashOf } from '../system/content-hash.js';
import { AccountBuilder } from './byte-accounts.js';
import type { ByteReader } from './byte-reader.js';
import { COMMON_EQUIVALENCES } from './equivalences.js';
import {
  LIMITS,
  Undecodable,
  type DecodedJob,
  type Equivalence,
  type Page,
  type PageHeader,
  type Setting,
} from './model.js';

const MAX_ENTRIES = 100_000;
const MAX_FEATURES = 1000;
const MAX_VALUE = 400;

/** Collects what decoders find. Pictures are passed to `onPage` and not kept. */
export class JobBuilder {
  documentName?: string;
  readonly languages: string[] = [];
  private readonly settings: Setting[] = [];
  private readonly used: Setting[] = [];
  private readonly derivedValues: Setting[] = [];
  private readonly notes: Setting[] = [];
  private readonly pages: PageHeader[] = [];
  private readonly overrides: (Range & { text: string })[] = [];
  private readonly accounts?: AccountBuilder;

  constructor(
    private readonly input: ByteReader,
    private readonly onPage: (page: Page, index: number) => void,
    private readonly pictures: PictureOptions = {},
  ) {
    if (pictures.wantsDetail) this.accounts = new AccountBuilder();
  }

  /** A blank page for rows of dots. The size is in points. */
  sheet(size: Size): Sheet {
    return new Sheet(size, this.pictures);
  }

  /** A blank page for paths and images. The size is in points. */
  canvas(size: Size): Canvas {
    return new Canvas(size, this.pictures);
  }

  /** Bytes are shown in hex. A long value keeps its start and a hash of the whole. */
  setting(name: string, value: string | number | Uint8Array = ''): void {
    if (this.settings.length >= MAX_ENTRIES) throw new Undecodable(`it has more than ${MAX_ENTRIES} settings`);
    this.settings.push(this.entry(name, value));
  }

  /**
   * A feature that the printer must support, such as a compression mode. It becomes one setting at the end of the job,
   * because where and how often it is used depends on the picture.
   */
  uses(name: string, value: string | number = ''): void {
    const text = String(value);
    if (this.used.some((entry) => entry.name === name && entry.value === text)) return;
    if (this.used.length >= MAX_FEATURES) throw new Undecodable(`it uses more than ${MAX_FEATURES} features`);
    this.used.push(this.entry(name, text));
  }

  /**
   * Lets the bytes from `start` up to `end` differ between two jobs that have the same settings and dots. All that they
   * mean to a printer must be in a setting or a picture. A difference in bytes that no call covers is a changed setting.
   */
  account(equivalence: Equivalence, start: number, end = this.input.position): void {
    this.accounts?.add(equivalence, start, end);
  }

  /** A length or count that follows from other data. The bytes in `range` are left out of the job's body. */
  derived(name: string, value: string, range: Range): void {
    if (this.derivedValues.length >= MAX_ENTRIES) return;
    this.derivedValues.push(this.entry(name, value));
    this.overrideBytes(range, name);
    this.account(COMMON_EQUIVALENCES.derived, range.start, range.end);
  }

  /** A value that cannot change what is printed. The bytes in `range` are left out of the job's body. */
  metadata(name: string, value: string, range?: Range): void {
    // Past the limit the bytes stay in the body, which cannot cause a false pass.
    if (this.notes.length >= MAX_ENTRIES) return;
    this.notes.push(this.entry(name, value));
    if (!range) return;
    this.overrideBytes(range, '');
    this.account(COMMON_EQUIVALENCES.metadata, range.start, range.end);
  }

  /** Hashes `text` instead of the bytes in `range`, for data whose metadata cannot be cut out. */
  overrideBytes(range: Range, text: string): void {
    this.overrides.push({ ...range, text });
  }

  page({ picture, ...header }: Page): void {
    if (this.pages.length >= LIMITS.pages) throw new Undecodable(`it has more than ${LIMITS.pages} pages`);
    this.pages.push(header);
    this.onPage({ ...header, picture }, this.pages.length - 1);
  }

  /** The latest value that PJL gave a variable, for languages that state their paper or resolution only there. */
  pjlValue(variable: string): string | undefined {
    return this.settings.findLast(({ name }) => name.toUpperCase() === `@PJL SET ${variable}`)?.value;
  }

  /** Returns a function that restores the current state, for when a decoder fails. */
  checkpoint(): () => void {
    const lists = [
      this.languages,
      this.settings,
      this.used,
      this.derivedValues,
      this.notes,
      this.pages,
      this.overrides,
    ];
    const lengths = lists.map(({ length }) => length);
    return () => lists.forEach((list, index) => list.splice(lengths[index] as number));
  }

  finish(undecoded?: DecodedJob['undecoded']): DecodedJob {
    const key = ({ name, value }: Setting) => `${name}\0${value}`;
    const used = this.used
      .map((entry) => ({ ...entry, after: this.pages.length }))
      .sort((a, b) => (key(a) < key(b) ? -1 : 1));
    return {
      languages: [...new Set(this.languages)],
      documentName: this.documentName,
      settings: [...this.settings, ...used],
      ...(this.derivedValues.length > 0 && { derived: this.derivedValues }),
      metadata: this.notes,
      pages: undecoded ? [] : this.pages,
      body: this.hash({ start: 0, end: this.input.size }),
      accounts: undecoded ? undefined : this.accounts?.finish(this.input),
      undecoded,
    };
  }

  /** Hashes `range` without its metadata. */
  hash(range: Range): string {
    const { input } = this;
    const hash = createHash('sha256');
    const within = this.overrides.filter(({ start, end }) => start >= range.start && end <= range.end);
    input.position = range.start;
    within.sort((a, b) => a.start - b.start);
    for (const { start, end, text } of [...within, { start: range.end, end: range.end, text: '' }]) {
      for (const piece of input.until(start)) hash.update(piece);
      hash.update(text);
      input.position = Math.max(input.position, end);
    }
    return hash.digest('hex');
  }

  private entry(name: string, value: string | number | Uint8Array): Setting {
    const text = value instanceof Uint8Array ? Buffer.from(value).toString('hex') : String(value);
    const shown = text.length > MAX_VALUE ? `${text.slice(0, MAX_VALUE / 2)}… (${hashOf(text).slice(0, 16)})` : text;
    return { name, value: shown, after: this.pages.length };
  }
}
