import { Invalid } from '../../model.js';
import { BLACK, COMPRESSION, type QpdlBand } from './qpdl-band.js';

type Rank = (number: number, colour: number) => number;

const BY_BAND: Rank = (number, colour) => number * 5 + colour;
/** For JBIG, SpliX sends band by band, in one compression with black first, and foo2qpdl sends colour by colour. */
const JBIG_ORDERS: Rank[] = [
  BY_BAND,
  (number, colour) => BY_BAND(number, colour % BLACK),
  (number, colour) => colour * 256 + number,
];

/** Checks that a page's bands come in an order that drivers use, and that JBIG has black alone or all colours. */
export function checkOrder(bands: QpdlBand[]): void {
  const jbig = bands.filter(({ compression }) => compression >= COMPRESSION.jbigPage);
  const breaches = (jbig.length > 0 ? JBIG_ORDERS : [BY_BAND]).map((rank) => {
    // The packets with the JBIG headers come first.
    const ranks = bands.map((band) => (isJbigHeader(band) ? 0 : rank(band.number, band.colour ?? BLACK)));
    return ranks.findIndex((each, index) => each < (ranks[index - 1] ?? 0));
  });
  if (!breaches.includes(-1))
    throw new Invalid('the bands or their colours are out of order', bands[Math.max(...breaches)]?.frame[0].start);
  for (const { number, compression, colour = BLACK, frame } of jbig) {
    const mustBeWhole = colour !== BLACK && (compression === COMPRESSION.jbigBand || number === 0);
    if (mustBeWhole && jbig.filter((other) => other.number === number).length !== 4)
      throw new Invalid('a band has some colours, but not all four', frame[0].start);
  }
}

export function isJbigHeader({ compression, number }: QpdlBand): boolean {
  return compression === COMPRESSION.jbigPage && number === 0;
}
