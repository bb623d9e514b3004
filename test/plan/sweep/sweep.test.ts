import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sweepOptions } from '../../../harness/plan/sweep/swept-cases.js';
import { Marks, parsePpd } from '../../../harness/ppd/index.js';
import { ppd } from '../../support/printers.js';

const CHOICES = {
  Duplex: ['None', 'DuplexNoTumble', 'DuplexTumble'],
  ColorModel: ['RGB', 'Gray'],
  Resolution: ['300dpi', '600dpi', '1200dpi'],
  InputSlot: ['Auto', 'Upper', 'Lower'],
  MediaType: ['Plain', 'Thick', 'Film', 'Labels', 'Bond', 'Glossy', 'Card'],
};
const DUPLEX = { 'two-sided-long-edge': 'DuplexNoTumble', 'two-sided-short-edge': 'DuplexTumble' };

const option = (keyword, names) =>
  `*OpenUI *${keyword}: PickOne\n*Default${keyword}: ${names[0]}\n${names.map((name) => `*${keyword} ${name}: ""\n`).join('')}*CloseUI: *${keyword}`;
const printer = (lines: string[] = [], choices: object = CHOICES) =>
  parsePpd(
    ppd(
      ...Object.entries(choices).map(([keyword, names]) => option(keyword, names)),
      `*OpenGroup: InstallableOptions\n${option('Unit', ['False', 'True'])}\n*CloseGroup: InstallableOptions`,
      '*CustomPageSize True: "pop"\n*ParamCustomPageSize Width: 1 points 72 900\n*ParamCustomPageSize Height: 2 points 72 1300',
      ...lines,
    ).replace(
      '*CloseUI: *PageSize',
      '*PageSize A3: ""\n*PageSize A0: ""\n$&\n*PaperDimension A3: "842 1191"\n*PaperDimension A0: "2384 3370"',
    ),
  );
const sweep = (lines: string[] = [], fixed = {}, pages = 3) => sweepOptions(printer(lines), { pages }, fixed);
const values = (jobs, name) => jobs.flatMap((job) => job[name] ?? []).sort();

test('every choice but the default is tried once, in as many jobs as the longest option needs', () => {
  const jobs = sweep();
  expect(jobs).toHaveLength(6);
  expect(values(jobs, 'sides')).toEqual(Object.keys(DUPLEX));
  for (const keyword of ['ColorModel', 'Resolution', 'InputSlot', 'MediaType']) {
    expect(values(jobs, keyword)).toEqual(CHOICES[keyword].slice(1).sort());
  }
  expect(values(jobs, 'PageSize')).toEqual(['A3', 'A5', 'Custom.400x560']);
  expect(values(jobs, 'Collate')).toEqual(['False', 'True']);
  expect(values(jobs, 'page-ranges')).toEqual(['1', '2-3']);
  expect(jobs.filter((job) => job.landscape ?? job['fit-to-page']).map((job) => job.PageSize)).toEqual([
    undefined,
    undefined,
  ]);
});

test('a short document gets no page range', () => {
  expect(values(sweep([], {}, 2), 'page-ranges')).toEqual([]);
});

test('hardware is installed only in the jobs that need it', () => {
  const jobs = sweep(['*UIConstraints: *Unit False *Duplex']);
  expect(values(jobs, 'sides')).toHaveLength(2);
  for (const job of jobs) expect(job.Unit).toBe(job.sides && 'True');
});

test('a default that is in the way is moved, unless it is fixed', () => {
  const lines = ['*UIConstraints: *MediaType Film *InputSlot Auto'];
  expect(sweep(lines).find((job) => job.MediaType === 'Film')).toHaveProperty('InputSlot');
  expect(values(sweep(lines, { InputSlot: 'Auto' }), 'MediaType')).not.toContain('Film');
});

test.each([
  [{ Duplex: 'DuplexTumble' }, 'sides'],
  [{ 'page-ranges': '2' }, 'sides'],
  [{ media: 'iso_a5_148x210mm' }, 'PageSize'],
  [{ media: 'A4,Upper' }, 'InputSlot'],
  [{ 'print-color-mode': 'color' }, 'ColorModel'],
  [{ resolution: '600dpi' }, 'Resolution'],
  [{ copies: '3' }, 'Collate'],
])('fixed %j keeps %s out of the sweep', (fixed, name) => {
  expect(values(sweep([], fixed), name)).toEqual([]);
});

test('there are at most 64 jobs, and they still hold the layouts', () => {
  const MediaType = Array.from({ length: 100 }, (_, index) => `Type${index}`);
  const jobs = sweepOptions(printer([], { MediaType }), { pages: 3 }, {});
  expect(jobs).toHaveLength(64);
  expect(values(jobs, 'landscape')).toHaveLength(1);
});

test('under any constraints, no job has a conflict, repeats another or is hard to judge', () => {
  const terms = Object.entries({ ...CHOICES, Unit: ['False', 'True'], PageSize: ['A4', 'A5', 'A3'] }).flatMap(
    ([keyword, names]) => names.map((name) => `*${keyword} ${name}`),
  );
  const term = fc.constantFrom(...terms);
  const constraints = fc.array(
    fc.tuple(term, term).map((pair) => `*UIConstraints: ${pair.join(' ')}`),
    { maxLength: 25, size: 'max' },
  );
  fc.assert(
    fc.property(constraints, (lines) => {
      const parsed = printer(lines);
      const before = new Marks(parsed).conflicts();
      const jobs = sweepOptions(parsed, { pages: 3 }, {});
      expect(sweep(lines)).toEqual(jobs);
      expect(new Set(jobs.map((job) => JSON.stringify(job))).size).toBe(jobs.length);
      for (const job of jobs) {
        const marks = new Marks(parsed);
        for (const [name, value] of Object.entries(job)) marks.mark(name, value);
        if (job.sides) marks.mark('Duplex', DUPLEX[job.sides]);
        expect(before).toEqual(expect.arrayContaining(marks.conflicts()));
        expect(job.sides && (job['page-ranges'] === '1' || job.Collate === 'False')).toBeFalsy();
        expect(job.Resolution === '1200dpi' && (job.copies ?? job.PageSize === 'A3')).toBeFalsy();
        expect(job.landscape && job['fit-to-page']).toBeFalsy();
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});
