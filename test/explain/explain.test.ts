import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withViewer } from '../../harness/decode/viewer.js';
import { digestFile } from '../../harness/digest/digest.js';
import { explain } from '../../harness/explain/explain.js';
import { withScratch } from '../../harness/system/scratch.js';
import { project } from '../support/project.js';

const ROW = `\x1b*b40W${'\xff'.repeat(40)}`;
const PAGE = `\x1b*t75R\x1b*r1A${ROW.repeat(100)}\x1b*rB\f`;
const JOB = `\x1b%-12345X@PJL COMMENT version 1\n@PJL SET DENSITY=3\n@PJL ENTER LANGUAGE=PCL\n\x1bE\x1b&l26A${PAGE}\x1bE`;

// A filter is a function from its input and the PPD to its output.
const copy = (data) => data;
const replacing = (from, to) => (data) => data.replaceAll(from, to);
const darker = replacing('DENSITY=3', 'DENSITY=5');
const newVersion = replacing('version 1', 'version 2');
const erasing = replacing('\xff', '\0');
const undecodable = (data) => Buffer.from(data, 'latin1').toString('hex');
const PIPELINE = { first: copy, middle: copy, last: copy };

/** `changed` replaces or adds filters. Like a real dump, one with `isDump` cannot run a filter again. */
async function side(changed = {}, { ppd = 'old', isDump = false, failure } = {}) {
  const here = project();
  const pipeline = { ...PIPELINE, ...changed };
  let count = 0;
  async function tryStage(number, input, others) {
    const data = number === 1 ? JOB : readFileSync(input, 'latin1');
    const output = Object.values(pipeline)[number - 1](data, String(others?.ppd ?? ppd));
    here.write({ [++count]: Buffer.from(output, 'latin1') });
    return here.path(String(count));
  }
  const filters = Object.keys(pipeline);
  const outputs = [undefined];
  while (outputs.length <= filters.length) outputs.push(await tryStage(outputs.length, outputs.at(-1)));
  return {
    ...(failure ? { failure, size: 0 } : await digestFile(outputs.at(-1))),
    filters,
    logFile: async () => undefined,
    output: async (number) => outputs[number],
    inputs: async () => ({ ppd: Buffer.from(ppd), script: '' }),
    tryStage: isDump ? undefined : tryStage,
  };
}

function changeOf(before, after) {
  const noGhostscript = () => expect.fail('PCL needs no Ghostscript');
  return withScratch((scratch) =>
    withViewer(
      scratch,
      { ghostscript: noGhostscript },
      async (view) => (await explain(await before, await after, view)).change,
    ),
  );
}

test.for([
  ['no change', 'identical', undefined, {}],
  ['a comment', 'metadata', 'middle', { middle: newVersion }],
  ['rows that are written another way', 'rendering', 'last', { last: replacing('*b40W', '*b040W') }],
  ['a PJL value', 'settings', 'first', { first: darker }],
  ['a blank page', 'content', 'middle', { middle: erasing }],
  ['a page too many', 'content', 'last', { last: replacing(PAGE, PAGE + PAGE) }],
  ['a blank page after a harmless change', 'content', 'last', { first: newVersion, last: erasing }],
  ['a blank page before a changed setting', 'content', 'first', { first: erasing, last: darker }],
  ['output that can no longer be decoded', 'unknown', 'last', { last: undecodable }],
])('%s is %s, in stage %s', async ([, verdict, stage, changed]) => {
  expect(await changeOf(side(), side(changed))).toMatchObject({ verdict, stage });
});

test('two dumps name the first stage at which the change shows', async () => {
  const change = await changeOf(side({}, { isDump: true }), side({ middle: darker }, { isDump: true }));
  expect(change).toMatchObject({ verdict: 'settings', stage: 'middle', settings: [{ before: '3', after: '5' }] });
});

test('the PPD is at fault only if the old filter gives the new output with it', async () => {
  const middle = (data, ppd) => (ppd === 'new' ? darker(data) : data);
  expect((await changeOf(side({ middle }), side({ middle }, { ppd: 'new' }))).stage).toBe('PPD');
  expect((await changeOf(side(), side({ middle: darker }, { ppd: 'new' }))).stage).toBe('middle');
});

test('another pipeline names the first filter that differs', async () => {
  expect(await changeOf(side(), side({ extra: darker }))).toMatchObject({
    verdict: 'settings',
    stage: 'extra',
    filtersBefore: ['first', 'middle', 'last'],
  });
});

test('undecodable output is harmless only if the later filters are shown to be unchanged', async () => {
  const [old, fresh] = [{ last: undecodable }, { middle: newVersion, last: undecodable }];
  expect(await changeOf(side(old), side(fresh))).toMatchObject({ verdict: 'metadata', judgedBy: 'middle' });
  const alsoLast = { ...fresh, last: (data) => undecodable(erasing(data)) };
  expect(await changeOf(side(old), side(alsoLast))).toMatchObject({ verdict: 'unknown', stage: 'last' });
  expect((await changeOf(side(old, { isDump: true }), side(fresh, { isDump: true }))).verdict).toBe('unknown');
});

test('a missing output is unknown', async () => {
  const incomplete = { ...(await side()), output: async () => undefined };
  expect((await changeOf(incomplete, side({ last: newVersion }))).verdict).toBe('unknown');
});

test('a failure is broken, fixed or unchanged, and an earlier filter that gave bad data is at fault', async () => {
  const failing = (changed, reason = 'filter-failed') =>
    side(changed, { failure: { reason, message: 'last stopped' } });
  expect(await changeOf(side(), failing())).toMatchObject({ verdict: 'broken', stage: 'last' });
  expect(await changeOf(side(), failing({ first: erasing }))).toMatchObject({ verdict: 'broken', stage: 'first' });
  expect(await changeOf(side(), failing({ first: newVersion }))).toMatchObject({ verdict: 'broken', stage: 'last' });
  expect(await changeOf(failing(), side())).toMatchObject({ verdict: 'fixed', stage: 'last' });
  expect((await changeOf(failing(), failing())).verdict).toBe('identical');
  expect((await changeOf(failing(), failing({}, 'timeout'))).verdict).toBe('unknown');
});
