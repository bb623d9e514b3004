import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import type { ZodType } from 'zod';
import { byBytes } from '../../system/byte-order.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { MAX_PPD_BYTES } from '../ppd-source.js';
import { HEADER, HEADER_BYTES, MAGIC, SLOT, SLOT_BYTES, VERSION, type SlotPart } from './file-format.js';
import { printerDetails, printerSummary, type PrinterRecord, type PrinterSummary } from './record.js';

const REMAKE = 'Make it with: ppdproof corpus index';

/** An open index file. Printers are in slots from 0, sorted by name, and are read on demand. */
export class PrinterIndex {
  readonly count: number;
  private readonly size: number;

  private constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {
    const status = fstatSync(descriptor);
    this.size = status.size;
    if (!status.isFile() || this.size < MAGIC.length || this.read(0, MAGIC.length).toString() !== MAGIC) {
      throw new SetupError(`${path} is no printer index. ${REMAKE}`);
    }
    const version = this.numberAt(HEADER.version);
    if (version !== VERSION) {
      throw new SetupError(
        `${path} is an index of version ${version}, and this ppdproof reads version ${VERSION}. Update ppdproof, or index the PPDs again.`,
      );
    }
    const expected = this.numberAt(HEADER.fileSize);
    if (this.size !== expected) throw this.damaged(`it has ${this.size} bytes, and should have ${expected}`);
    this.count = this.numberAt(HEADER.count);
    const tableEnd = this.size > HEADER_BYTES ? this.numberAt(HEADER_BYTES + SLOT.summary) : HEADER_BYTES;
    if (tableEnd !== HEADER_BYTES + this.count * SLOT_BYTES) throw this.damaged('its count of printers is wrong');
  }

  static with<T>(path: string, work: (index: PrinterIndex) => T): T {
    let descriptor: number;
    try {
      descriptor = openSync(path, 'r');
    } catch (error) {
      throw new SetupError(`Cannot read ${path}: ${messageOf(error)}. ${REMAKE}`);
    }
    try {
      return work(new PrinterIndex(path, descriptor));
    } finally {
      closeSync(descriptor);
    }
  }

  find(name: string): number | undefined {
    for (let low = 0, high = this.count; low < high;) {
      const middle = (low + high) >>> 1;
      const order = byBytes(name, this.summary(middle).name);
      if (order === 0) return middle;
      if (order < 0) high = middle;
      else low = middle + 1;
    }
    return undefined;
  }

  summary(slot: number): PrinterSummary {
    return this.part(slot, 'summary', printerSummary);
  }

  record(slot: number): PrinterRecord {
    return { ...this.summary(slot), ...this.part(slot, 'details', printerDetails) };
  }

  private part<T>(slot: number, part: SlotPart, schema: ZodType<T>): T {
    const place = this.read(HEADER_BYTES + slot * SLOT_BYTES + SLOT[part], 8);
    const data = this.read(place.readUInt32LE(0), place.readUInt32LE(4));
    try {
      return schema.parse(JSON.parse(inflateSync(data, { maxOutputLength: 8 * MAX_PPD_BYTES }).toString()));
    } catch {
      throw this.damaged(`printer ${slot + 1} of ${this.count} cannot be read`);
    }
  }

  private numberAt(offset: number): number {
    return this.read(offset, 4).readUInt32LE();
  }

  private read(offset: number, length: number): Buffer {
    if (offset + length > this.size) throw this.damaged(`it ends before byte ${offset + length}`);
    const data = Buffer.alloc(length);
    readSync(this.descriptor, data, 0, length, offset);
    return data;
  }

  private damaged(cause: string): SetupError {
    return new SetupError(`${this.path} is cut short or damaged: ${cause}. ${REMAKE}`);
  }
}

export interface Query {
  /** A PPD's whole name. */
  name?: string;
  maker?: string;
  model?: string;
  filter?: string;
}

export function search(index: PrinterIndex, query: Query): number[] {
  const slots =
    query.name === undefined
      ? Array.from({ length: index.count }, (_, slot) => slot)
      : [index.find(query.name.normalize('NFC')) ?? []].flat();
  return slots.filter((slot) => matches(index.summary(slot), query));
}

function matches({ maker, model, nickName, filters }: PrinterSummary, query: Query): boolean {
  return contains([maker], query.maker) && contains([model, nickName], query.model) && contains(filters, query.filter);
}

function contains(texts: string[], part: string | undefined): boolean {
  return part === undefined || texts.some((text) => text.toLowerCase().includes(part.toLowerCase()));
}
