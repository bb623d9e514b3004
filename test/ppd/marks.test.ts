import { expect, test } from 'vitest';
import { Marks, parsePpd } from '../../harness/ppd/index.js';
import { ppd } from '../support/printers.js';

const option = (name, order, type = 'PickOne') =>
  `*OpenUI *${name}: ${type}\n*OrderDependency: ${order} *${name}\n*Default${name}: Off\n` +
  `*${name} Off: "off"\n*${name} On: "on"\n*CloseUI: *${name}`;
const marksOf = (...lines) => new Marks(parsePpd(ppd(...lines)));
const features = (code) => code.toString().match(/(?<=BeginFeature: \*).*/g) ?? [];

test('code comes in order, AnySetup with either set-up section, and once until it is marked again', () => {
  const marks = marksOf(
    option('Late', '20 DocumentSetup'),
    option('Early', '5 DocumentSetup'),
    option('Page', '1 PageSetup'),
  );
  expect(features(marks.emit('DocumentSetup'))).toEqual(['Early Off', 'PageSize A4', 'Late Off']);
  expect(features(marks.emit('PageSetup'))).toEqual(['Page Off']);
  expect(features(marks.emit('PageSetup'))).toEqual([]);
  marks.mark('PageRegion', 'a4');
  expect(features(marks.emit('PageSetup'))).toEqual(['PageSize A4']);
});

test('a PickMany option keeps several choices, and ExitServer code is bare', () => {
  const marks = marksOf(option('Many', '1 ExitServer', 'PickMany'));
  marks.mark('Many', 'On');
  expect(marks.emit('ExitServer').toString()).toBe('offon');
});

test('a cupsUIConstraints is broken only when all its terms hold', () => {
  const marks = marksOf(
    option('A', '1 Prolog'),
    option('B', '1 Prolog'),
    '*cupsUIConstraints r: "*A *B On *PageSize A5"',
  );
  marks.mark('A', 'On');
  marks.mark('B', 'On');
  expect(marks.conflicts()).toEqual([]);
  marks.mark('PageRegion', 'A5');
  expect(marks.conflicts()).toMatchObject([{ resolver: 'r' }]);
});

test('custom values are checked, and reach PostScript and JCL code', () => {
  const marks = marksOf(
    option('Pin', '1 JCLSetup'),
    '*CustomPin True: "PIN=\\1<0A>"\n*ParamCustomPin Code: 1 passcode 4 4',
    option('Stamp', '1 Prolog'),
    '*CustomStamp True: "stamp"\n*ParamCustomStamp Size: 2 points 0 99\n*ParamCustomStamp Text: 1 string 0 9',
  );
  expect(marks.mark('Pin', 'Custom.12')).toMatchObject({ marked: false, reason: expect.stringContaining('4 to 4') });
  marks.mark('Pin', 'Custom.0123');
  marks.mark('Stamp', '{Text="a (b" Size=1in}');
  expect(marks.emit('JCL').toString()).toBe('PIN=0123\n');
  expect(marks.emit('Prolog').toString()).toContain('*CustomStamp True\n(a \\050b)\n72\nstamp\n');
});

test('a custom size takes the place that *NonUIOrderDependency gives it, and must be in range', () => {
  const marks = marksOf(
    option('Late', '20 AnySetup'),
    '*CustomPageSize True: "size"\n*NonUIOrderDependency: 30 AnySetup *CustomPageSize True',
    '*ParamCustomPageSize Width: 1 points 72 900\n*ParamCustomPageSize Height: 2 points 72 900',
  );
  expect(marks.mark('PageSize', 'Custom.20x2in').marked).toBe(false);
  marks.mark('PageSize', 'Custom.297x25.4mm');
  expect(marks.emit('PageSetup').toString()).toMatch(/Late Off.*True\n841.889770507812\n72\nsize/s);
});
