import type { Range } from '../../../system/byte-range.js';
import { joinPieces, offsetOf, recordPieces, type Piece } from '../../codecs/jbig-pieces.js';
import { inflateSync, type Zlib } from 'node:zlib';
import type { Ink, RowPosition } from '../../../picture/picture.js';
import { INKS, scaleInk, type Sheet } from '../../../picture/sheet.js';
import { hasCode, messageOf } from '../../../system/setup-error.js';
import { JBIG_HEADER_BYTES, jbigSize, jbigStripeEnds, VARIABLE_LENGTH, type JbigStream } from '../../codecs/jbig.js';
import { Invalid, Undecodable, type Equivalences } from '../../model.js';
import type { PagePart, PendingJob, RasterHeader } from './pending-job.js';
import { inkOf, twoBitPainter } from './planes.js';

export const OPL_EQUIVALENCES = {
  bands: {
    name: 'which bands are sent',
    reason: 'A blank band is the same as a skip. A band that is not one JBIG stripe is a setting.',
  },
  zlib: {
    name: 'zlib data',
    reason:
      'It inflates to runs of dots. Its window must be the same, and a larger piece than c2esp sends is a setting.',
  },
} satisfies Equivalences;

export interface OplBand {
  top: number;
  height: number;
  /** How much of the image had been sent at the band's extent and at its end. */
  sent?: Range;
}

interface JbigLayout {
  /** The colours of the planes, which lie side by side in each row. */
  colours: string[];
  /** Where the image's rows go: blank bands are not in it. */
  bands: OplBand[];
  header: RasterHeader;
  first: RowPosition;
}

export const LETTERS: Record<string, string> = { '00FFFF': 'C', FF00FF: 'M', FFFF00: 'Y', '000000': 'K' };
/** c2esp notes that some of Kodak's printers take no larger piece. */
const KODAK_PIECES = { maxBytes: 65511 };
const MAGICOLOR_PIECES = { alignment: 32, maxBytes: 32768 };
/** In dots. At two bits a dot the drops overlap, and c2esp sends half as much ink for the same tone. */
const DROP_AREA = 2;
const MAX_INFLATED_BYTES = 2 ** 29;

export function jbigImage(job: PendingJob, pieces: Piece[], { colours, bands, header, first }: JbigLayout): PagePart {
  const rows = bands.reduce((sum, { height }) => sum + height, 0);
  const stream = withFinalHeight(job, pieces, rows);
  if (!isStripeByStripe(stream.jbig, bands)) job.builder.uses('OPL band', 'not one JBIG stripe');
  const planeBytes = Math.ceil(jbigSize(stream.jbig).width / 8) / colours.length;
  if (header.bits !== 1 && header.bits !== 2) throw new Undecodable(`${header.bits} bits a dot are not decoded`);
  if (!Number.isInteger(planeBytes)) throw new Invalid('an image does not fit its planes', stream.offset);
  const painters = colours.map((colour, index) => {
    // Of two black planes, the first has the darker half of the levels and the second the lighter.
    const [isDark, isLight] = [colours[index + 1] === colour, colours[index - 1] === colour];
    if (!LETTERS[colour]) throw new Undecodable(`the colour ${colour} is not decoded`);
    const ink = scaleInk(inkOf(LETTERS[colour]), (isLight ? 0.5 : 1) * (header.bits === 2 ? DROP_AREA : 1));
    // c2esp never sends the value 3. It gets a level of its own, so that it is not taken for 2.
    return header.bits === 2 ? twoBitPainter([0, isDark ? 191 : 128, 255, 254], ink) : oneBitPainter(ink);
  });
  return {
    ...stream,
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
export function zlibImage(
  job: PendingJob,
  pieces: Required<Piece>[],
  { dots, channels, bits }: RasterHeader,
  first: RowPosition,
): PagePart {
  const inks = channels === 3 ? [INKS.cyan, INKS.magenta, INKS.yellow] : [INKS.black];
  if (bits !== 8) throw new Undecodable(`${bits} bits a sample are not decoded`);
  const offset = offsetOf(pieces);
  for (const { start, data } of pieces) {
    // The first byte states the size of the window.
    job.builder.account(OPL_EQUIVALENCES.zlib, start + Number(start === offset), start + data.length);
    if (data.length === 0) job.builder.uses('zlib piece', 'empty');
    if (data.length > KODAK_PIECES.maxBytes) job.builder.uses('zlib piece', `more than ${KODAK_PIECES.maxBytes} bytes`);
  }
  const maxBytes = Math.min(MAX_INFLATED_BYTES, 2 * dots.height * (dots.width * inks.length + 12));
  return {
    draw(sheet: Sheet) {
      const runs = inflate(joinPieces(pieces), maxBytes, offset);
      const wrongHeight = () => new Invalid('the rows of a page do not add up to its height', offset);
      let at = 0;
      for (let row = 0; row < dots.height; row++) {
        for (let dot = 0; dot < dots.width;) {
          if (at + 4 > runs.length) throw wrongHeight();
          const [count, isBlank] = [runs.readUInt16LE(at), runs.readUInt16LE(at + 2)];
          if (isBlank > 1) throw new Undecodable(`a run in row ${row} has a form that is not decoded`);
          if (dot + count > dots.width) throw new Invalid(`row ${row} is wider than its page`, offset);
          const place = { ...first, x: first.x + dot * first.dotWidth, y: first.y + row * first.dotHeight };
          at += 4;
          if (!isBlank)
            for (const ink of inks) sheet.addSamples(runs.subarray(at, (at += count)), { count }, place, ink);
          dot += count;
        }
      }
      if (at !== runs.length) throw wrongHeight();
    },
  };
}

function oneBitPainter(ink: Ink): (sheet: Sheet, row: Uint8Array, at: RowPosition) => void {
  return (sheet, row, at) => sheet.addBits(row, row.length * 8, at, ink);
}

/** If bands were left out, the stream ends with its true height (NEWLEN) and an empty stripe. */
function withFinalHeight(job: PendingJob, pieces: Piece[], rows: number): JbigStream {
  const [stream, offset] = [joinPieces(pieces), offsetOf(pieces)];
  const { height } = jbigSize(stream, offset);
  if (!(stream.readUInt8(19) & VARIABLE_LENGTH)) return job.jbig(pieces, MAGICOLOR_PIECES, rows);
  job.setting('JBIG header', Buffer.from(stream.subarray(0, JBIG_HEADER_BYTES)));
  const ending = Buffer.from(height === rows ? '' : `ff05${rows.toString(16).padStart(8, '0')}ff02`, 'hex');
  const jbig = stream.subarray(0, stream.length - ending.length);
  if (rows > height || !stream.subarray(jbig.length).equals(ending))
    throw new Invalid('an image does not have the rows of its bands', offset);
  jbig.writeUInt32BE(rows, 8);
  jbig.writeUInt8(jbig.readUInt8(19) & ~VARIABLE_LENGTH, 19);
  recordPieces(job.builder, jbig, pieces, KODAK_PIECES, ending.length);
  return { jbig, offset };
}

/** The stripe of a short last band may follow that band, because the driver ends it only with the image. */
function isStripeByStripe(jbig: Buffer, bands: OplBand[]): boolean {
  const [ends, rows] = [jbigStripeEnds(jbig), jbig.readUInt32BE(12)];
  return bands.every(({ height, sent }, index) => {
    if (!sent) return true;
    const isShort = index === bands.length - 1 && height < rows;
    return sent.start === (ends[index - 1] ?? 0) && (isShort || (height === rows && sent.end === ends[index]));
  });
}

function inflate(data: Buffer, maxOutputLength: number, offset?: number): Buffer {
  try {
    // With `info`, the result also says how much of the input was read.
    const result = inflateSync(data, { maxOutputLength, info: true }) as unknown as { buffer: Buffer; engine: Zlib };
    if (result.engine.bytesWritten !== data.length) throw new Error('more data follows its end');
    return result.buffer;
  } catch (error) {
    if (hasCode(error, 'ERR_BUFFER_TOO_LARGE')) throw new Undecodable('a compressed page is too large');
    throw new Invalid(`a compressed page is damaged: ${messageOf(error)}`, offset);
  }
}
