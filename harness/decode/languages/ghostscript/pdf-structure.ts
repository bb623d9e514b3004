import { createHash } from 'node:crypto';
import {
  ParseSpeeds,
  PDFArray,
  PDFDict,
  PDFDocument,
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
import type { Duplex } from '../../model.js';

interface PdfPage {
  paper: Size;
  settings: [name: string, value: string][];
}

const PAGE_KEYS = ['MediaBox', 'CropBox', 'BleedBox', 'TrimBox', 'ArtBox', 'Rotate', 'UserUnit'];
/** Entries of the catalog that a printer acts on. */
const CATALOG_KEYS = ['Version', 'OutputIntents', 'OpenAction', 'AA'];
/** Entries of the document information that a printer acts on. */
const INFO_SETTINGS = /^(Trapped|GTS_PDF\w+)$/;
/** Overprinting and halftones do not show in the picture. These are their keys in a graphics state, with the defaults. */
const STATE_DEFAULTS = { OP: 'false', op: 'false', HT: '/Default' };
const DUPLEX: Record<string, Duplex> = {
  '/Simplex': 'none',
  '/DuplexFlipLongEdge': 'long-edge',
  '/DuplexFlipShortEdge': 'short-edge',
};

/** Records the document's metadata and settings. Returns its pages and a hash that excludes the metadata. */
export async function readStructure(
  bytes: Buffer,
  job: JobBuilder,
): Promise<{ pages: PdfPage[]; duplex?: Duplex; hash: string }> {
  const options = { updateMetadata: false, throwOnInvalidObject: true, parseSpeed: ParseSpeeds.Fastest };
  const document = await PDFDocument.load(bytes, options);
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
  return { pages: document.getPages().map(factsOf), duplex, hash };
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
