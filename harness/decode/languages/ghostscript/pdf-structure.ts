import { createHash } from 'node:crypto';
import {
  PDFArray,
  PDFDict,
  PDFHexString,
  PDFName,
  PDFRef,
  PDFStream,
  PDFString,
  type PDFContext,
  type PDFObject,
  type PDFPage,
} from 'pdf-lib';
import type { Size } from '../../../picture/picture.js';
import { hashOf } from '../../../system/content-hash.js';
import type { JobBuilder } from '../../job-builder.js';
import type { Duplex, PageHeader } from '../../model.js';
import { escapeBytes } from '../../setting-text.js';
import { LABEL, splitComment } from './comments.js';
import { recordSignature } from './extent.js';
import { wordOf, type PdfFile } from './pdf-file.js';
import { checkCrossReferences } from './pdf-xref.js';

interface PdfPage {
  paper: Size;
  settings: [name: string, value: string][];
}

const PAGE_KEYS = ['MediaBox', 'CropBox', 'BleedBox', 'TrimBox', 'ArtBox', 'Rotate', 'UserUnit'];
/** Entries of the catalog that a printer acts on. */
const CATALOG_KEYS = ['Version', 'OutputIntents', 'OpenAction', 'AA'];
/** Entries of the document information that a printer acts on. */
const INFO_SETTINGS = /^(Trapped|GTS_PDF\w+)$/;
/** The keys of a graphics state whose effect depends on the device, with their defaults. */
const STATE_DEFAULTS = {
  ...{ OP: 'false', op: 'false', HT: '/Default', RI: '/RelativeColorimetric', FL: '1', SM: '0.02' },
  ...{ BG: '', BG2: '/Default', UCR: '', UCR2: '/Default', TR: '/Identity', TR2: '/Default' },
};
const INHERITED_KEYS = ['Type', 'Parent', 'Resources', 'Metadata', 'PieceInfo', ...PAGE_KEYS];
/** By the type of a dictionary, the entries that are settings already, are drawn, or are for viewers. Others are settings. */
const KNOWN_KEYS = new Map(
  Object.entries({
    Catalog: [
      ...CATALOG_KEYS,
      ...['Type', 'Pages', 'ViewerPreferences', 'AcroForm', 'OCProperties', 'Metadata', 'PieceInfo', 'Lang', 'Names'],
      // Ghostscript's pclm device puts the document information here.
      'Info',
      ...['Dests', 'Outlines', 'Threads', 'PageLabels', 'PageLayout', 'PageMode', 'StructTreeRoot', 'MarkInfo'],
    ],
    Pages: [...INHERITED_KEYS, 'Kids', 'Count'],
    Page: [...INHERITED_KEYS, 'Contents', 'Annots', 'Group', 'StructParents', 'Tabs', 'Thumb', 'B', 'LastModified'],
  }),
);
const DUPLEX: Record<string, Duplex> = {
  '/Simplex': 'none',
  '/DuplexFlipLongEdge': 'long-edge',
  '/DuplexFlipShortEdge': 'short-edge',
};

/** Records the file's metadata and settings, and returns its pages. `onDictionary` gets all that the catalog leads to. */
export function readStructure(
  { bytes, range, tail, document }: PdfFile,
  job: JobBuilder,
  onDictionary?: (dictionary: PDFDict) => void,
): { pages: PdfPage[]; header: PageHeader } {
  recordSignature(bytes, '%PDF-', job);
  if (tail) job.setting('bytes after %%EOF', escapeBytes(tail));
  const objects = document.context.enumerateIndirectObjects().map(([ref]) => ref);
  const { fault, oddities } = checkCrossReferences(bytes, objects);
  if (fault) job.setting('PDF cross-reference fault', fault);
  else for (const oddity of oddities) job.uses('PDF cross-reference form', oddity);
  const { header, commands } = readHeadComments(bytes, job);
  const { context, catalog } = document;
  const entries = (object: PDFObject | undefined) => {
    const dictionary = context.lookup(object);
    if (!(dictionary instanceof PDFDict)) return [];
    return sorted(dictionary).map(([key, value]) => [key.decodeText(), textOf(context.lookup(value))] as const);
  };
  for (const [key, value] of entries(context.trailerInfo.Info)) {
    if (INFO_SETTINGS.test(key)) job.setting(`PDF Info ${key}`, value);
    else job.metadata(`PDF Info ${key}`, value);
    if (key === 'Title') job.documentName ??= value;
  }
  if (context.trailerInfo.ID) job.metadata('PDF ID', String(context.lookup(context.trailerInfo.ID)));
  const preferences = entries(catalog.get(PDFName.of('ViewerPreferences')));
  for (const [key, value] of preferences) job.setting(`PDF ViewerPreferences ${key}`, value);
  const describe = (object: PDFObject | undefined) =>
    object instanceof PDFDict || object instanceof PDFArray || object instanceof PDFStream
      ? `hash ${canonicalHash(context, object).slice(0, 16)}`
      : textOf(object);
  for (const key of CATALOG_KEYS) {
    const value = context.lookup(catalog.get(PDFName.of(key)));
    // An array as OpenAction only tells a viewer which page to show.
    if (!value || (key === 'OpenAction' && value instanceof PDFArray)) continue;
    job.setting(`PDF ${key}`, describe(value));
  }
  const hash = canonicalHash(context, catalog, {
    onXmp: (xmp) => job.metadata('PDF XMP', hashOf(xmp.getContents())),
    onDictionary(dictionary) {
      onDictionary?.(dictionary);
      const type = wordOf(dictionary, 'Type');
      for (const key of KNOWN_KEYS.has(type) ? dictionary.keys() : [])
        if (!KNOWN_KEYS.get(type)?.includes(key.decodeText()))
          job.uses(`PDF ${type} entry ${key.decodeText()}`, describe(dictionary.lookup(key)));
      const states = dictionary.lookup(PDFName.of('ExtGState'));
      for (const state of states instanceof PDFDict ? states.values().map((each) => context.lookup(each)) : []) {
        for (const [key, usual] of Object.entries(STATE_DEFAULTS)) {
          const value = state instanceof PDFDict ? state.lookup(PDFName.of(key)) : undefined;
          if (value && describe(value) !== usual) job.uses(`PDF ExtGState ${key}`, describe(value));
        }
      }
    },
  });
  const duplex = DUPLEX[preferences.find(([key]) => key === 'Duplex')?.[1] ?? ''];
  job.overrideBytes(range, [...commands, hash].join('\n'));
  return { pages: document.getPages().map(factsOf), header: { ...header, ...(duplex && { duplex }) } };
}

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

function factsOf(page: PDFPage): PdfPage {
  const { node } = page;
  const valueOf = (key: string) => node.context.lookup(node.getInheritableAttribute(PDFName.of(key)));
  const box = page.getMediaBox();
  const unit = Number(valueOf('UserUnit')?.toString() ?? 1);
  const [width, height] = [Math.abs(box.width) * unit, Math.abs(box.height) * unit];
  return {
    paper: page.getRotation().angle % 180 === 0 ? { width, height } : { width: height, height: width },
    settings: PAGE_KEYS.filter(valueOf).map((key) => [`PDF ${key}`, textOf(valueOf(key))]),
  };
}

/** Numbers the objects in the order they are reached from `root`, so that the hash ignores the file's layout. */
function canonicalHash(
  context: PDFContext,
  root: PDFObject,
  visitor?: { onXmp(xmp: PDFStream): void; onDictionary(dictionary: PDFDict): void },
): string {
  const hash = createHash('sha256');
  const numbers = new Map<PDFRef, number>();
  const queue: (PDFObject | undefined)[] = [root];
  const write = (object: PDFObject | undefined): void => {
    if (object instanceof PDFRef) {
      if (!numbers.has(object)) numbers.set(object, queue.push(context.lookup(object)));
      hash.update(`${numbers.get(object)} R `);
    } else if (object instanceof PDFStream) {
      write(object.dict);
      hash.update(`stream ${hashOf(object.getContents())}`);
    } else if (object instanceof PDFArray) {
      hash.update(`[${object.size()} `);
      object.asArray().forEach(write);
    } else if (object instanceof PDFDict) {
      visitor?.onDictionary(object);
      hash.update('<<');
      for (const [key, value] of sorted(object)) {
        const xmp = key === PDFName.of('Metadata') && context.lookup(value);
        if (xmp instanceof PDFStream && xmp.dict.get(PDFName.of('Subtype')) === PDFName.of('XML')) visitor?.onXmp(xmp);
        else [key, value].forEach(write);
      }
      hash.update('>>');
    } else hash.update(`${String(object)} `);
  };
  for (const object of queue) write(object);
  return hash.digest('hex');
}

function sorted(dictionary: PDFDict): [PDFName, PDFObject][] {
  return dictionary.entries().sort(([a], [b]) => (a.asString() < b.asString() ? -1 : 1));
}

function textOf(object: PDFObject | undefined): string {
  return object instanceof PDFString || object instanceof PDFHexString ? object.decodeText() : String(object);
}
