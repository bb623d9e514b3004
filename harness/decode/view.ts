import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { comparePictures, type PictureDifference } from '../picture/compare/compare-pictures.js';
import type { Picture } from '../picture/picture.js';
import { decodeFile } from './decode.js';
import type { DecodeContext } from './decoder.js';
import type { DecodedJob, Page } from './model.js';

/** A decoded job whose pictures are stored on disk, so that memory use does not grow with the page count. */
export interface View extends DecodedJob {
  page(index: number): Page | undefined;
}

/** A view's file holds the pictures, then this index, then the index's size in four bytes. */
interface Index {
  job: DecodedJob;
  pictures: [start: number, size: number][];
}

const SIZE_BYTES = 4;

/** Decodes the file at `path` into `target`, which `openView` reads. */
export async function writeView(
  path: string,
  target: string,
  context: DecodeContext,
  onPage?: (number: number) => void,
) {
  const file = openSync(target, 'w');
  try {
    const pictures: Index['pictures'] = [];
    let end = 0;
    const job = await decodeFile(path, context, ({ picture }, index) => {
      const data = serialize({ ...picture, rgb: deflateRawSync(picture.rgb, { level: 1, strategy: constants.Z_RLE }) });
      writeFileSync(file, data);
      pictures[index] = [end, data.length];
      end += data.length;
      onPage?.(index + 1);
    });
    const [index, size] = [serialize({ job, pictures } satisfies Index), Buffer.alloc(SIZE_BYTES)];
    size.writeUInt32BE(index.length);
    writeFileSync(file, Buffer.concat([index, size]));
  } finally {
    closeSync(file);
  }
}

/** The file must stay while the view is in use. */
export function openView(file: string): View {
  const size = readPart(file, -SIZE_BYTES, SIZE_BYTES).readUInt32BE();
  const { job, pictures } = deserialize(readPart(file, -SIZE_BYTES - size, size)) as Index;
  return {
    ...job,
    page(index) {
      const [header, place] = [job.pages[index], pictures[index]];
      if (!header || !place) return undefined;
      const picture = deserialize(readPart(file, ...place)) as Picture;
      const rgb = inflateRawSync(picture.rgb, { chunkSize: picture.width * picture.height * 3 + 64 });
      return { ...header, picture: { ...picture, rgb } };
    },
  };
}

export interface PageDifference extends PictureDifference {
  /** Both pictures have their detail, or are blank rasters. */
  isDetailed: boolean;
}

/** One for each page that both have. */
export function comparePages(before: View, after: View): PageDifference[] {
  return before.pages.flatMap((_, index) => {
    const [old, fresh] = [before.page(index), after.page(index)];
    if (!old || !fresh) return [];
    return {
      ...comparePictures(old, fresh),
      isDetailed: [old, fresh].every(({ picture }) => picture.detail ?? picture.dots),
    };
  });
}

/** A negative `start` counts from the end. */
function readPart(path: string, start: number, size: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const data = Buffer.allocUnsafeSlow(size);
    return data.subarray(0, readSync(file, data, 0, size, start < 0 ? fstatSync(file).size + start : start));
  } finally {
    closeSync(file);
  }
}
