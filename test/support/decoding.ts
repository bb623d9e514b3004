import { decodeFile } from '../../harness/decode/decode.js';
import { diffViews } from '../../harness/explain/diff-views.js';
import { decodeTools } from '../../harness/stack/decode-tools.js';
import { programOutput } from '../../harness/stack/run-program.js';
import { lazySandbox, Sandbox } from '../../harness/stack/sandbox.js';
import { withScratch } from '../../harness/system/scratch.js';
import { project, ROOT } from './project.js';

export const GRAPHICS_PDF = `${ROOT}/docs-pdf/graphics.pdf`;

/** What a shell script writes in the stack, where `inputs` are in its folder. */
export function inStack(script, inputs = {}) {
  return withScratch(async (scratch) => {
    const chunks = [];
    for await (const chunk of programOutput(await Sandbox.open(scratch), { script: `cd "$INPUTS"; ${script}`, inputs }))
      chunks.push(chunk);
    return Buffer.concat(chunks);
  });
}

/** A page as poppler draws it, which shares no code with Ghostscript or with our decoders. */
export async function popplerPicture(documentFile = GRAPHICS_PDF, page = 1, dpi = 150) {
  const ppm = await inStack(`pdftoppm -r ${dpi} -f ${page} -l ${page} a.pdf`, { 'a.pdf': documentFile });
  const [header, width, height] = /^P6\s+(\d+)\s+(\d+)\s+255\s/.exec(ppm.toString('latin1', 0, 40));
  return { width: Number(width), height: Number(height), dpi, rgb: ppm.subarray(header.length), spill: 0 };
}

/** `adapt` may replace the stack's tools, such as by ones that remember their results. */
export async function decoded(bytes, here = project(), detail = undefined, adapt = (tools) => tools) {
  here.write({ 'job.prn': Buffer.from(bytes, 'latin1') });
  const pictures = [];
  const job = await withScratch((scratch) =>
    decodeFile(
      here.path('job.prn'),
      { folder: scratch.path, detail, ...adapt(decodeTools(lazySandbox(scratch, {}))) },
      (page, index) => (pictures[index] = page.picture),
    ),
  );
  return { ...job, pictures: pictures.slice(0, job.pages.length) };
}

/** Decodes data as `compare` does. */
export async function viewOf(bytes, here = project(), detail = 'decoded', adapt = undefined) {
  const { pictures, ...job } = await decoded(bytes, here, detail, adapt);
  return { ...job, page: (index) => job.pages[index] && { ...job.pages[index], picture: pictures[index] } };
}

/** How two results of `viewOf` differ, with the `verdict` that `compare` gives. */
export const difference = (before, after, isSameRaster = false) => diffViews(before, after, undefined, isSameRaster);

/**
 * How alike two pictures are, from -1 to 1: the correlation of their ink over a coarse grid laid on each one's inked
 * area, so that margins and scaling play no part. With `channel` (0 red, 1 green, 2 blue), of that channel alone.
 */
export function similarity(a, b, channel) {
  const [x, y] = [a, b].map((picture) => grid(picture, channel));
  const dot = (p, q) => p.reduce((sum, value, index) => sum + value * q[index], 0);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

function grid({ width, height, rgb }, channel, cells = 32) {
  const ink = (at, only) =>
    only === undefined ? 255 - (rgb[at] + rgb[at + 1] + rgb[at + 2]) / 3 : 255 - rgb[at + only];
  let [left, top, right, bottom] = [width, height, 0, 0];
  for (let at = 0; at < width * height; at++) {
    if (ink(at * 3) < 40) continue;
    const [x, y] = [at % width, Math.floor(at / width)];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x + 1), Math.max(bottom, y + 1)];
  }
  const sums = new Array(cells * cells).fill(0);
  for (let y = top; y < bottom; y++) {
    const row = Math.floor(((y - top) * cells) / (bottom - top)) * cells;
    for (let x = left; x < right; x++)
      sums[row + Math.floor(((x - left) * cells) / (right - left))] += ink((y * width + x) * 3, channel);
  }
  const mean = sums.reduce((sum, value) => sum + value) / sums.length;
  return sums.map((value) => value - mean);
}
