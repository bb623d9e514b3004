import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readRequest } from '../../harness/check/request.js';
import { parsePpd } from '../../harness/ppd/index.js';
import { parseJobOptions } from '../../harness/model/job-options.js';
import { PLAIN, ppd } from '../support/printers.js';
import { project, ROOT, slowTest } from '../support/project.js';

const option = (keyword, choices) =>
  [
    `*OpenUI *${keyword}: PickOne`,
    `*OrderDependency: 20 AnySetup *${keyword}`,
    `*Default${keyword}: ${Object.keys(choices)[0]}`,
    ...Object.entries(choices).map(([name, code]) => `*${keyword} ${name}: "<<${code}>>setpagedevice"`),
    `*CloseUI: *${keyword}`,
  ].join('\n');
const PPD = ppd(
  option('Duplex', { None: '/Duplex false', DuplexNoTumble: '/Duplex true/Tumble false' }),
  option('SetResolution', { '600dpi': '/HWResolution[600 600]', '300x300dpi': '/HWResolution[300 300]' }),
  option('MediaType', { Plain: '/MediaType(plain)', Transparency: '/MediaType(film)' }),
  option('OutputBin', { Upper: '/OutputType(upper)', Rear: '/OutputType(rear)' }),
);
const requestOf = (text) => readRequest(parsePpd(PPD), parseJobOptions([text]), 2);

test.for([
  ['PageRegion=A5', 'A5'],
  ['PageSize=A4 PageRegion=A5', 'A4'],
  ['PageRegion=A5 media=A4', 'A5'],
  ['PageSize=A5 media=A4', 'A5'],
  ['media=Transparency,A5', 'A5'],
  ['media=iso_a5_148x210mm', 'A5'],
  ['PageSize=A44', undefined],
])('%s asks for the paper %s', ([text, name]) => {
  expect(requestOf(text).paper?.name).toBe(name);
});

test.for([
  ['Duplex=None sides=two-sided-long-edge', 'none'],
  ['sides=one-sided Duplex=DuplexNoTumble', 'long-edge'],
  ['Duplex=Misspelt sides=two-sided-long-edge', 'none'],
])('%s asks for the duplex mode %s', ([text, mode]) => {
  expect(requestOf(text).duplex).toBe(mode);
});

test('an option that another repeats need not change the output', () => {
  const repeated = (text) => requestOf(text).chosen.map((each) => each.repeated);
  expect(repeated('Duplex=DuplexNoTumble sides=two-sided-long-edge')).toEqual([true]);
  expect(repeated('Duplex=DuplexNoTumble')).toEqual([false]);
});

slowTest.for([
  ['PageRegion=A5 Duplex=None sides=two-sided-long-edge printer-resolution=300dpi', []],
  [
    'media=iso_a5_148x210mm,transparency output-bin=rear Resolution=300x300dpi',
    ['CUPS may set MediaType from media', 'CUPS may set OutputBin from output-bin'],
  ],
])('what CUPS prints for %s has no finding', async ([text, unjudged]) => {
  const { run } = project({ 'ppds/a.ppd': PPD, 'docs/a.pdf': readFileSync(`${ROOT}/docs-pdf/options/numbered.pdf`) });
  const { a } = (await run([...PLAIN, '--check', '-o', `${text} page-ranges=1-2`])).cases;
  expect(a.findings).toEqual([]);
  expect(a.unjudged.map(({ why }) => why)).toEqual(unjudged);
});
