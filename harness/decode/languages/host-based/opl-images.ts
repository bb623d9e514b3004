import { inflateSync, type Zlib } from 'node:zlib';
import type { Ink, RowPosition } from '../../../picture/picture.js';
import { INKS, scaleInk, type Sheet } from '../../../picture/sheet.js';
import { messageOf } from '../../../system/setup-error.js';
import { jbigSize } from '../../codecs/jbig.js';
import { Undecodable } from '../../model.js';
import type { PagePart, PendingJob, RasterHeader } from './pending-job.js';
import { inkOf, twoBitPainter } from './planes.js';

export interface OplBand {
  top: number;
  height: number;
}

interface JbigLayout {
  /** The colours of the planes, which lie side by side in each row. */
  colours: string[];
  /** Where the image's rows go: blank bands are not in it. */
  bands: OplBand[];
  header: RasterHeader;
  first: RowPosition;
}

const LETTERS: Record<string, string> = { '00FFFF': 'C', FF00FF: 'M', FFFF00: 'Y', '000000': 'K' };
const [ALIGNMENT, VARIABLE_LENGTH] = [32, 0x20];
/** In dots. At two bits a dot the drops overlap, and c2esp sends half as much ink for the same tone. */
const DROP_AREA = 2;
const MAX_INFLATED_BYTES = 2 ** 29;

export function jbigImage(job: PendingJob, pieces: Buffer[], { colours, bands, header, first }: JbigLayout): PagePart {
  const rows = bands.reduce((sum, { height }) => sum + height, 0);
  const jbig = withFinalHeight(job, Buffer.concat(pieces), rows);
  const planeBytes = Math.ceil(jbigSize(jbig).width / 8) / colours.length;
  if (!Number.isInteger(planeBytes) || (header.bits !== 1 && header.bits !== 2))
    throw new Undecodable('an image does not fit its planes');
  const painters = colours.map((colour, index) => {
    // Of two black planes, the first has the darker half of the levels and the second the lighter.
    const [isDark, isLight] = [colours[index + 1] === colour, colours[index - 1] === colour];
    const ink = scaleInk(inkOf(LETTERS[colour]), (isLight ? 0.5 : 1) * (header.bits === 2 ? DROP_AREA : 1));
    return header.bits === 2 ? twoBitPainter([0, isDark ? 191 : 128, 255, 255], ink) : oneBitPainter(ink);
  });
  return {
    jbig,
    draw(sheet, bitmap) {
      const tops = bands.flatMap(({ top, height }) => Array.from({ length: height }, (_, row) => top + row)).values();
      for (const row of bitmap.rows()) {
        const at = { ...first, y: first.y + (tops.next().value ?? 0) * first.dotHeight };
        painters.forEach((paint, plane) =>
          paint(sheet, row.subarray(plane * planeBytes, (plane + 1) * planeBytes), at),
        );
      }
    },
  };
}

/** Each row is runs of blank dots, and runs with the amounts of each ink in turn. */
export function zlibImage(data: Buffer, { dots, channels, bits }: RasterHeader, first: RowPosition): PagePart {
  const inks = channels === 3 ? [INKS.cyan, INKS.magenta, INKS.yellow] : [INKS.black];
  if (bits !== 8) throw new Undecodable(`${bits} bits a sample are not decoded`);
  return {
    draw(sheet: Sheet) {
      const runs = inflate(data, Math.min(MAX_INFLATED_BYTES, 2 * dots.height * (dots.width * inks.length + 12)));
      let at = 0;
      for (let row = 0; row < dots.height; row++) {
        for (let dot = 0; dot < dots.width;) {
          const [count, isBlank] = [runs.readUInt16LE(at), runs.readUInt16LE(at + 2)];
          if (isBlank > 1 || dot + count > dots.width) throw new Undecodable(`row ${row} of a page is damaged`);
          const place = { ...first, x: first.x + dot * first.dotWidth, y: first.y + row * first.dotHeight };
          at += 4;
          if (!isBlank)
            for (const ink of inks) sheet.addSamples(runs.subarray(at, (at += count)), { count }, place, ink);
          dot += count;
        }
      }
      if (at !== runs.length) throw new Undecodable('the rows of a page do not add up to its height');
    },
  };
}

function oneBitPainter(ink: Ink): (sheet: Sheet, row: Uint8Array, at: RowPosition) => void {
  return (sheet, row, at) => sheet.addBits(row, row.length * 8, at, ink);
}

/** If bands were left out, the stream ends with its true height (NEWLEN) and an empty stripe. */
function withFinalHeight(job: PendingJob, stream: Buffer, rows: number): Buffer {
  const { height } = jbigSize(stream);
  if (!(stream.readUInt8(19) & VARIABLE_LENGTH) && height === rows) return job.jbig([stream], ALIGNMENT);
  job.setting('JBIG header', stream.subarray(0, 20));
  const ending = Buffer.from(`ff05${rows.toString(16).padStart(8, '0')}ff02`, 'hex');
  if (height !== rows && !(rows < height && stream.subarray(-ending.length).equals(ending)))
    throw new Undecodable('an image does not have the rows of its bands');
  stream.writeUInt32BE(rows, 8);
  stream.writeUInt8(stream.readUInt8(19) & ~VARIABLE_LENGTH, 19);
  return height === rows ? stream : stream.subarray(0, -ending.length);
}

function inflate(data: Buffer, maxOutputLength: number): Buffer {
  try {
    // With `info`, the result also says how much of the input was read.
    const result = inflateSync(data, { maxOutputLength, info: true }) as unknown as { buffer: Buffer; engine: Zlib };
    if (result.engine.bytesWritten !== data.length) throw new Error('more data follows its end');
    return result.buffer;
  } catch (error) {
    throw new Undecodable(`a compressed page is damaged: ${messageOf(error)}`);
  }
}
