import fc from 'fast-check';
import { expect, test } from 'vitest';
import { repeatBytes } from '../../harness/decode/codecs/repeat-bytes.js';
import { BlankBytes } from '../../harness/picture/blank-bytes.js';
import { PixelLine } from '../../harness/picture/pixel-line.js';
import { SampleRow } from '../../harness/picture/sample-row.js';
import { Canvas } from '../../harness/picture/vector/canvas.js';
import { Image } from '../../harness/picture/vector/image.js';

const SETTINGS = { seed: 1, numRuns: 200 };
/** Mostly white, with gaps of every length. */
const rows = fc
  .array(fc.tuple(fc.nat(120), fc.uint8Array({ maxLength: 20 })), { minLength: 1, maxLength: 6 })
  .map((runs) => runs.flatMap(([gap, ink]) => [...Array(gap + 3).fill(255), ...ink]))
  .map((bytes) => Uint8Array.from(bytes.slice(bytes.length % 3)));
const steps = fc.constantFrom(0.125, 0.25, 150 / 360, 0.5, 1, 150 / 72);

test('the inked runs of a row hold all of its ink, once', () => {
  fc.assert(
    fc.property(rows, (row) => {
      const ink = new Uint8Array(row.length);
      new BlankBytes(row, 255).eachInkedRun(3, (start, end) => {
        for (let at = start * 3; at < end * 3; at++) ink[at] += 255 - row[at];
      });
      expect(ink).toEqual(row.map((level) => 255 - level));
    }),
    SETTINGS,
  );
});

test('each pixel gets the ink of the dots that overlap it', () => {
  fc.assert(
    fc.property(rows, steps, fc.integer({ min: -100, max: 100 }), fc.nat(2), (row, step, tenths, offset) => {
      const [width, left] = [100, tenths / 10];
      const dots = new SampleRow(row, { count: row.length / 3, offset, stride: 3, light: true });
      const [line, pixels] = [new PixelLine(width), new Float32Array(width)];
      line.spread(dots, left + dots.margin * step, step);
      line.addTo(pixels, 0, 1, 1, 1);
      const levels = [...row].filter((_, at) => at % 3 === offset);
      const errors = pixels.map((amount, x) =>
        levels.reduce((rest, level, dot) => {
          const overlap = Math.min(x + 1, left + (dot + 1) * step) - Math.max(x, left + dot * step);
          return rest - (255 - level) * Math.max(0, overlap);
        }, amount),
      );
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.001);
    }),
    SETTINGS,
  );
});

test('an image that is copied equals one that is blended with an equivalent operation', () => {
  fc.assert(
    fc.property(rows, steps, fc.integer({ min: -100, max: 100 }), (row, step, tenths) => {
      // With black paint, 0xfc (source or paint) copies the source too.
      const [copied, blended] = [0xcc, 0xfc].map((rop) => {
        const [canvas, width] = [new Canvas({ width: 30, height: 1 }), row.length / 3];
        const place = { corner: [tenths / 10, 0], size: [width * step, 1] };
        const paint = { colour: [0, 0, 0], rop };
        const image = new Image(canvas, {
          width,
          height: 2,
          bits: 8,
          channels: 3,
          transparent: false,
          paint,
          ...place,
        });
        image.add(row);
        image.add(row.toReversed());
        return Buffer.from(canvas.finish().rgb).toString('hex');
      });
      expect(copied).toBe(blended);
    }),
    SETTINGS,
  );
});

test('a unit is repeated up to the end of its run, and no further', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, maxLength: 8 }), fc.nat(256), (unit, copies) => {
      const bytes = new Uint8Array(unit.length * (copies + 2));
      bytes.set(unit);
      repeatBytes(bytes, unit.length, bytes.length - unit.length, unit.length);
      expect(bytes).toEqual(bytes.map((_, at) => (at < bytes.length - unit.length ? unit[at % unit.length] : 0)));
    }),
    SETTINGS,
  );
});
