import { expect, test } from 'vitest';
import { checkJobAttributes } from '../../harness/check/job-attributes.js';
import { unconfirmedOptions } from '../../harness/check/option-code.js';
import { readRequest } from '../../harness/check/request.js';
import { parsePpd } from '../../harness/ppd/index.js';
import { ppd } from '../support/printers.js';

const option = (name, ...choices) =>
  `*OpenUI *${name}: PickOne\n*Default${name}: ${choices[0]}\n${choices.map((each) => `*${name} ${each}: ""\n`).join('')}*CloseUI: *${name}`;
const PPD = parsePpd(
  Buffer.from(
    ppd(
      option('Duplex', 'None', 'DuplexNoTumble'),
      option('ColorModel', 'RGB', 'Gray'),
      option('OutputBin', 'Top', 'Rear'),
    ),
  ),
);
const ASKED = { Duplex: 'DuplexNoTumble', PageSize: 'A5' };
const RIGHT = { sides: 'two-sided-long-edge', media: 'iso_a5_148x210mm' };

function remarks(options, ...jobs) {
  const settings = jobs.flatMap((job, after) =>
    Object.entries({ operation: 'Print-Job', ...job }).map(([name, value]) => ({
      name: `IPP ${name} (keyword)`,
      value,
      after,
    })),
  );
  const found = checkJobAttributes(readRequest(PPD, options, 2), { languages: ['IPP'], settings });
  return found.map(({ check, why }) => (why ? `${check} not judged` : check));
}

test.each([
  [ASKED, [RIGHT], []],
  [{}, [{}], []],
  [ASKED, [{}], ['duplex', 'paper']],
  [ASKED, [{ sides: 'one-sided', media: 'iso_a4_210x297mm' }], ['duplex', 'paper']],
  [ASKED, [ASKED], ['duplex not judged', 'paper not judged']],
  [ASKED, [{ Duplex: 'None', PageSize: 'A4' }], ['duplex', 'paper']],
  [{ ...ASKED, 'job-sheets': 'standard' }, [RIGHT, {}], ['duplex', 'paper']],
  [{ ...ASKED, 'job-sheets': 'standard,standard' }, [{}, RIGHT, {}], []],
  [{ ColorModel: 'Gray' }, [{ 'print-color-mode': 'color' }], ['colour']],
  [{ 'print-color-mode': 'monochrome' }, [{ 'print-color-mode': 'monochrome' }], []],
  [{ 'print-color-mode': 'monochrome' }, [{ 'print-color-mode': 'color' }], ['colour']],
])('the options %j with the attributes %j give %j', (options, jobs, expected) => {
  expect(remarks(options, ...jobs)).toEqual(expected);
});

test('a choice without code must still change a driverless job', () => {
  const unconfirmed = (isDriverless) =>
    unconfirmedOptions(readRequest(PPD, { OutputBin: 'Rear' }, 1), undefined, new Set(), isDriverless);
  expect([unconfirmed(true), unconfirmed(false)]).toEqual([['OutputBin'], []]);
});
