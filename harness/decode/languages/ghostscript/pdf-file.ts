import { inflateSync } from 'node:zlib';
import {
  decodePDFRawStream,
  ParseSpeeds,
  PDFArray,
  PDFDict,
  PDFDocument,
  PDFName,
  PDFNumber,
  PDFRawStream,
  PDFRef,
  type PDFObject,
} from 'pdf-lib';
import type { Range } from '../../../system/byte-range.js';
import { hasCode, messageOf } from '../../../system/setup-error.js';
import type { ByteReader } from '../../byte-reader.js';
import { Invalid, Undecodable } from '../../model.js';
import { extentOf } from './extent.js';
import { operationsOf, type Operation } from './pdf-content.js';

/** A PDF is parsed from its end, so all of it must be in memory. */
const MAX_BYTES = 1 << 28;
const MAX_TREE_DEPTH = 100;

/** A PDF whose page tree and stream lengths are right. pdf-lib and Ghostscript would repair both without notice. */
export class PdfFile {
  readonly streams: PDFRawStream[] = [];

  private constructor(
    readonly bytes: Buffer,
    readonly range: Range,
    /** The white space after `%%EOF` and its line end. */
    readonly tail: string,
    readonly document: PDFDocument,
  ) {
    const { context, catalog } = document;
    const root = /^\/Root\s+(\d+)\s+(\d+)\s+R/.exec(this.textAt(range.start + bytes.lastIndexOf('/Root'), 40));
    const named = root && context.lookup(PDFRef.of(Number(root[1]), Number(root[2])));
    if (!(catalog instanceof PDFDict) || named !== catalog || wordOf(catalog, 'Type') !== 'Catalog')
      throw new Invalid('its structure has no catalog that the trailer names');
    for (const [ref, object] of context.enumerateIndirectObjects()) {
      if (!(object instanceof PDFRawStream)) continue;
      const [{ start }, length] = [this.rangeOf(object), numberOf(object.dict, 'Length')];
      if (!/^\s*endstream/.test(this.textAt(start + length, 32)))
        throw new Invalid('a stream does not have its stated Length', start);
      // If Length is a reference, pdf-lib searches for the end, and takes a last byte of CR for part of the line end.
      const stream = PDFRawStream.of(object.dict, bytes.subarray(start - range.start, start - range.start + length));
      context.assign(ref, stream);
      this.streams.push(stream);
    }
    this.countPages(catalog.get(PDFName.of('Pages')), [], new Set());
  }

  static async read(input: ByteReader): Promise<PdfFile> {
    const range = extentOf(input);
    if (range.end - range.start > MAX_BYTES) throw new Undecodable(`it is larger than ${MAX_BYTES >> 20} MB`);
    const bytes = Buffer.concat([...input.until(range.end)]);
    const end = bytes.subarray(-1024).toString('latin1');
    const tail = /%%EOF\r?\n?([\s\0]*)$/.exec(end)?.[1];
    // A driver may add commands of its own after the file.
    if (tail === undefined)
      throw new (end.includes('%%EOF') ? Undecodable : Invalid)('the data does not end with %%EOF');
    const options = { updateMetadata: false, throwOnInvalidObject: true, parseSpeed: ParseSpeeds.Fastest };
    const document = await PDFDocument.load(bytes, options).catch((error: unknown) => {
      const offset = /\boffset"?[=:](\d+)/.exec(messageOf(error))?.[1];
      if (offset === undefined || bytes.includes('/Encrypt'))
        throw new Undecodable(`its structure cannot be read: ${messageOf(error)}`);
      throw new Invalid('its structure has an object with wrong syntax', range.start + Number(offset));
    });
    return new PdfFile(bytes, range, tail, document);
  }

  /** Offsets count from the start of the job, here and in the other methods. */
  textAt(offset: number, length: number): string {
    const from = offset - this.range.start;
    return from >= 0 ? this.bytes.toString('latin1', from, from + length) : '';
  }

  rangeOf({ contents }: PDFRawStream): Range {
    const start = this.range.start + contents.byteOffset - this.bytes.byteOffset;
    return { start, end: start + contents.length };
  }

  /** A stream's data with its Flate filter undone, or undefined if that is too large. */
  inflate(stream: PDFRawStream): Buffer | undefined {
    try {
      return stream.contents.length > 0 ? inflateSync(stream.contents, { maxOutputLength: MAX_BYTES }) : Buffer.of();
    } catch (error) {
      if (hasCode(error, 'ERR_BUFFER_TOO_LARGE')) return undefined;
      throw new Invalid("a stream's Flate data is damaged", this.rangeOf(stream).start);
    }
  }

  /** The operations of a page's `Contents`, or of a form. */
  operations(contents: PDFObject | undefined): Iterable<Operation> {
    const parts = contents instanceof PDFArray ? contents.asArray() : contents ? [contents] : [];
    const streams = parts.map((part) => this.document.context.lookup(part));
    if (!streams.every((each) => each instanceof PDFRawStream)) throw new Invalid("a page's Contents is no stream");
    const text = streams.map((stream) => this.contentOf(stream).toString('latin1')).join('\n');
    return operationsOf(text, streams[0] ? this.rangeOf(streams[0]).start : this.range.start);
  }

  private contentOf(stream: PDFRawStream): Buffer {
    const isFlate = wordOf(stream.dict, 'Filter') === 'FlateDecode';
    try {
      if (numberOf(entryOf(stream.dict, 'DecodeParms'), 'Predictor') > 1) throw new Error('it has a predictor');
      return (isFlate && this.inflate(stream)) || Buffer.from(decodePDFRawStream(stream).decode());
    } catch (error) {
      throw error instanceof Invalid ? error : new Undecodable(`a content stream cannot be read: ${messageOf(error)}`);
    }
  }

  private countPages(ref: PDFObject | undefined, parents: PDFObject[], seen: Set<PDFObject>): number {
    const fault = (what: string) => new Invalid(`the page tree has ${what}`, this.offsetOf(ref));
    const node = this.document.context.lookup(ref);
    if (!(ref instanceof PDFRef && node instanceof PDFDict) || seen.has(ref)) throw fault('a lost or repeated node');
    if (parents.length > MAX_TREE_DEPTH) throw new Undecodable('its page tree is too deep');
    seen.add(ref);
    if (node.get(PDFName.of('Parent')) !== parents.at(-1)) throw fault('a wrong Parent');
    const [type, kids] = [wordOf(node, 'Type'), entryOf(node, 'Kids')];
    if (type === 'Page' && parents.length > 0) {
      const boxes = [...parents, ref].map((each) => entryOf(this.document.context.lookup(each), 'MediaBox'));
      const box = boxes.findLast(Boolean);
      const isBox = box instanceof PDFArray && box.size() === 4;
      if (isBox && box.asArray().every((_, at) => box.lookup(at) instanceof PDFNumber)) return 1;
      throw fault('a page without a MediaBox');
    }
    if (type !== 'Pages') throw fault('a wrong Type');
    if (!(kids instanceof PDFArray)) throw fault('a node without Kids');
    const count = kids.asArray().reduce((sum, kid) => sum + this.countPages(kid, [...parents, ref], seen), 0);
    if (count !== numberOf(node, 'Count')) throw fault('a wrong Count');
    return count;
  }

  /** Undefined for an object within an object stream. */
  private offsetOf(ref: PDFObject | undefined): number | undefined {
    const at = ref instanceof PDFRef ? this.bytes.lastIndexOf(`\n${ref.objectNumber} ${ref.generationNumber} obj`) : -1;
    return at < 0 ? undefined : this.range.start + at + 1;
  }
}

export function entryOf(dictionary: PDFObject | undefined, key: string): PDFObject | undefined {
  return dictionary instanceof PDFDict ? dictionary.lookup(PDFName.of(key)) : undefined;
}

/** NaN if the entry is no number. */
export function numberOf(dictionary: PDFObject | undefined, key: string): number {
  const value = entryOf(dictionary, key);
  return value instanceof PDFNumber ? value.asNumber() : NaN;
}

/** An entry that is a name or an array of names, without the slashes. Empty if there is none. */
export function wordOf(dictionary: PDFObject | undefined, key: string): string {
  const value = entryOf(dictionary, key);
  const parts = value instanceof PDFArray ? value.asArray().map((_, at) => value.lookup(at)) : [value];
  return parts.flatMap((part) => (part instanceof PDFName ? part.decodeText() : [])).join(' ');
}
