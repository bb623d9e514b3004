import type { ImageReference, NoReference } from '../model/reference.js';
import { describeFile, KIND_BYTES } from '../system/archives/file-kind.js';
import { loadSharp } from '../system/load-sharp.js';
import { readHead } from '../system/read-head.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import type { DocumentType } from './document-type.js';
import { readResolutions } from './image-resolution.js';

const SIGNATURE = /^(\x89PNG\r\n\x1a\n|\xff\xd8\xff|II\*\0|MM\0\*)/;
/** An interlaced or progressive image is held in memory whole. */
const MAX_PIXELS = 120_000_000;
/** The longer side of the reference, in pixels. */
const MAX_SIDE = 1200;
/** Values of the tag Orientation. */
const MIRRORED = [2, 4, 5, 7];

/** PNG, JPEG and TIFF. */
export const IMAGE: DocumentType = {
  name: 'image',
  recognises,
  extension: /\.(png|jpe?g|tiff?)$/i,

  async findFault(file) {
    const image = await readImage(file);
    return typeof image === 'string' ? `is no readable image (${image}). Replace it, or take it out.` : undefined;
  },

  async reference(file) {
    const image = await readImage(file);
    return typeof image === 'string' ? { kind: 'none', why: `the image cannot be read: ${image}` } : image;
  },
};

function recognises(head: Buffer): boolean {
  return SIGNATURE.test(head.toString('latin1'));
}

/** Returns the reason if the file cannot be read. */
async function readImage(file: string): Promise<ImageReference | NoReference | string> {
  const head = await readHead(file, KIND_BYTES);
  if (!recognises(head)) {
    // CUPS reads these too, whatever the file's name.
    if (/^(GIF8[79]a|BM|P[1-6]\s)/.test(head.toString('latin1')))
      return { kind: 'none', why: 'the image is not PNG, JPEG or TIFF' };
    return `it is ${describeFile(head)}`;
  }
  const sharp = await requireSharp();
  try {
    // CUPS ignores colour profiles.
    const image = sharp(file, { failOn: 'error', limitInputPixels: false, ignoreIcc: true });
    const { width, height, pages = 1, orientation = 1, exif } = await image.metadata();
    if (width * height > MAX_PIXELS)
      return { kind: 'none', why: `the image has more than ${MAX_PIXELS / 1e6} million pixels` };
    const { data, info } = await image
      .flatten({ background: 'white' })
      .resize(MAX_SIDE, MAX_SIDE, { fit: 'inside', kernel: 'linear' })
      .toColourspace('srgb')
      .raw({ depth: 'uchar' })
      .toBuffer({ resolveWithObject: true });
    if (pages > 1)
      return { kind: 'none', why: `the file holds ${pages} images, and CUPS does not say which it prints` };
    if (MIRRORED.includes(orientation)) return { kind: 'none', why: 'the file asks to mirror its pixels' };
    const picture = { width: info.width, height: info.height, rgb: data };
    const resolutions = await readResolutions(file, exif);
    return { kind: 'image', pixels: { width, height }, resolutions, hasOrientation: orientation > 1, picture };
  } catch (error) {
    return messageOf(error).trim().split('\n')[0] ?? '';
  }
}

function requireSharp() {
  return loadSharp().catch((error: unknown) => {
    const [cause] = messageOf(error).split('\n');
    throw new SetupError(`Images need the package sharp: ${cause}. Install ppdproof with its optional dependencies.`);
  });
}
