import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect } from 'vitest';
import { decoded } from './decoding.js';
import { ESCAPES } from './escapes.js';
import { project } from './project.js';

const HEADER_BYTES = 400;
/** A row of `ESCAPES` may cover whole rows of dots, so a decoder that skipped them all must fail by this share. */
const MAX_SHARE_OF_DOTS = 0.25;

/**
 * Cuts real data, or changes one of its bytes, `runs` times. The data must then be refused, or its settings, metadata or
 * dots must differ, unless `ESCAPES` lists the byte. If `runs` is no less than its length, every byte is changed.
 */
export async function expectDamageDetected(bytes, runs = 40) {
  const here = project();
  // `body` is a hash of the bytes themselves, which differs even if the decoder understood none of them.
  const effectOf = async (data) => ({ ...(await decoded(data, here, 'decoded')), body: undefined });
  const whole = await effectOf(bytes);
  expect(whole.undecoded).toBeUndefined();
  const [language, text] = [whole.languages.findLast((name) => !/^[PE]JL$/.test(name)), bytes.toString('latin1')];
  const unlisted = [];
  let inDots = 0;
  for (const { at, mask } of damages(bytes.length, runs)) {
    const job = await effectOf(
      mask ? bytes.map((byte, each) => (each === at ? byte ^ mask : byte)) : bytes.subarray(0, at),
    );
    if (job.undecoded) expect(job.pages).toEqual([]);
    if (!isDeepStrictEqual(job, whole)) continue;
    const row = ESCAPES[language]?.find(({ where }) => covers(where, text, at));
    if (!row) unlisted.push(`${language}: ${mask ? `XOR ${mask}` : 'a cut'} at ${at}, ${around(text, at)}`);
    if (row?.isDots) inDots++;
  }
  expect(unlisted, 'damage that changes neither settings nor dots').toEqual([]);
  expect(inDots).toBeLessThanOrEqual(Math.ceil(runs * MAX_SHARE_OF_DOTS));
}

/** A `mask` of 0 is a cut. Half of the places are in the job's header, which has most kinds of commands. */
function damages(length, runs) {
  // The low bit, because a digit then stays a digit, and the data is not simply refused.
  if (runs >= length) return Array.from({ length }, (_, at) => ({ at, mask: 1 }));
  const mask = fc.noBias(fc.oneof(fc.constantFrom(1, 2, 4), fc.integer({ min: 1, max: 255 })));
  const at = fc.noBias(fc.oneof(fc.nat(Math.min(length, HEADER_BYTES) - 1), fc.nat(length - 1)));
  return fc.sample(fc.record({ at, mask: fc.option(mask, { nil: 0 }) }), { seed: 5, numRuns: runs });
}

function covers(where, text, at) {
  if (typeof where === 'function') return where(at, text);
  return [...text.matchAll(where)].some(({ 0: match, index }) => at >= index && at < index + match.length);
}

function around(text, at) {
  return JSON.stringify(`${text.slice(Math.max(0, at - 12), at)}«${text[at]}»${text.slice(at + 1, at + 7)}`);
}
