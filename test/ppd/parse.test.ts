import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Marks, paperNamed, paperOfSize, parsePpd, SECTIONS } from '../../harness/ppd/index.js';
import { ppd } from '../support/printers.js';

const SEEDED = { seed: 43, numRuns: 200 };
const TRAY = ['*OpenUI *Tray: PickOne', '*DefaultTray: Top', '*Tray Top/Upper: "one"', '*Tray Low: "two"'];
const latin1 = (text) => Buffer.from(text, 'latin1');
const names = (option) => option.choices.map(({ name }) => name);

test.each([
  ['a space before the colon', TRAY.map((line) => line.replace(':', ' :'))],
  ['no *CloseUI', [...TRAY, '*OpenUI *Next: Boolean']],
  ['a *CloseUI with no colon', [...TRAY, '*CloseUI *Tray']],
  ['a *CloseUI after *JCLOpenUI', [TRAY[0].replace('Open', 'JCLOpen'), ...TRAY.slice(1), '*CloseUI: *Tray']],
  ['long comments and lines', [`*% "${'x'.repeat(999)}`, `*Note: "${'x'.repeat(999)}"`, ...TRAY]],
  ['a translation after a quoted value', TRAY.map((line) => line.replace('"one"', '"one"/First'))],
  ['a curly quote', ['*Note: “odd”', ...TRAY]],
])('a PPD with %s and a blank first line is read without errors', (_, lines) => {
  const read = parsePpd(`\n${ppd(...lines)}`);
  expect(read.option('tray')).toMatchObject({
    defaultChoice: 'Top',
    choices: [{ text: 'Upper', code: 'one' }, { code: 'two' }],
  });
  expect(read.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
});

test.each(['*Note Text/lost its colon "x"', '*Note: "stray', '*Note: “half"', 'no asterisk'])(
  'the line %s is reported by file and line, and the rest is read',
  (line) => {
    const read = parsePpd(ppd(line, ...TRAY, '*CloseUI: *Tray'), { file: 'a.ppd' });
    expect(read.problems[0]).toMatchObject({ file: 'a.ppd', line: 32, severity: 'error' });
    expect(names(read.option('Tray'))).toEqual(['Top', 'Low']);
  },
);

test.each([
  ['JIS83-RKSJ', '\x97\x70\x8e\x86', '用紙'],
  ['MacStandard', 'Qualit\x8e', 'Qualité'],
  ['WindowsANSI', '\x80', '€'],
  ['ISOLatin1', 'Qualit<E9>', 'Qualité'],
  ['ISOLatin1', 'Qualit\xc3\xa9', 'Qualité'],
  ['None', 'Qualit\xe9', 'Qualité'],
])('text in a file that declares %s is decoded', (encoding, bytes, text) => {
  const file = ppd(`*OpenUI *Tray/${bytes}: PickOne`).replace('ISOLatin1', encoding);
  expect(parsePpd(latin1(file)).option('Tray').text).toBe(text);
});

test('groups hold subgroups, and a choice named Custom is kept apart from the custom one', () => {
  const groups = ['*OpenGroup: InstallableOptions/Fitted', '*OpenSubGroup: Feed/Feeders'];
  const read = parsePpd(ppd(...groups, ...TRAY, '*Tray Custom: ""', '*CloseUI: *Tray', '*CustomTray True: ""'));
  expect(read.groups[1]).toMatchObject({ text: 'Fitted', subgroups: [{ options: [{ installable: true }] }] });
  expect(names(read.option('Tray'))).toEqual(['Top', 'Low', '_Custom', 'Custom']);
});

test('a paper is named from its size within 1.5 pt in either orientation, and the reverse', () => {
  const read = parsePpd(ppd());
  expect(paperOfSize(read, 596.5, 841)).toMatchObject({ paper: { name: 'A4' }, turned: false });
  expect(paperOfSize(read, 595, 420)).toMatchObject({ paper: { name: 'A5' }, turned: true });
  expect(paperOfSize(read, 596.6, 842)).toBeUndefined();
  expect(paperNamed(read, 'a5')).toMatchObject({ width: 420, height: 595, imageable: [0, 0, 420, 595] });
});

test('includes and unpacking end at their limits', () => {
  const include = (name, from) => ({ file: from + name, data: '*Include: "a"\n*Include: "b"' });
  const messages = parsePpd(ppd('*Include: "a"', '*Include: "b"'), { include }).problems.map(({ message }) => message);
  expect(messages.join()).toMatch(/nested more than 8 deep.*more than 256 includes/);
  expect(parsePpd(gzipSync(Buffer.alloc(9999)), { maxBytes: 999 }).problems[0].message).toMatch(/cannot be unpacked/);
});

test('no input makes reading, marking or emitting throw or hang', () => {
  const whole = ppd(
    ...TRAY,
    '*CustomTray True: "\\1"',
    '*ParamCustomTray N: 1 int 0 9',
    '*UIConstraints: *Tray *PageSize',
  );
  const piece = fc.oneof(
    fc.constantFrom(...whole.split(/(?<=\n)/)),
    fc.constantFrom(...whole.split(/\b/), '"', '<', '\r', '\x1f\x8b', '\xff\xfe', '*Include: "x"\n'),
  );
  const pieces = fc.array(piece, { size: 'large' }).map((all) => latin1(all.join('')));
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), pieces), (data) => {
      const marks = new Marks(parsePpd(data, { include: (file) => ({ file, data }) }));
      marks.conflicts();
      for (const section of SECTIONS) marks.emit(section);
    }),
    SEEDED,
  );
});

test.each(['"', '*', '<a', ' ', '1', '*A: "\n', '\n', '*LanguageEncoding'])(
  'a long run of %j is read to its end',
  (unit) => {
    const run = unit.repeat(100_000);
    const read = parsePpd(ppd(`*A B/${run}: x`, `*OrderDependency: ${run}`, `*B: "${run}`, '*Last: "x"'));
    expect(read.value('Last')).toBe('x');
  },
);

test('line ends and encodings do not change the model', () => {
  const text = fc.string({ unit: fc.constantFrom(...'abZ 9éüñ'), minLength: 1 });
  const ends = fc.array(fc.constantFrom('\n', '\r', '\r\n'), { minLength: 1 });
  const encode = fc.constantFrom(
    latin1,
    (file) => Buffer.from(file),
    (file) => Buffer.from(`\ufeff${file}`),
    (file) => Buffer.from(file, 'utf16le'),
    (file) => Buffer.from(`\ufeff${file}`, 'utf16le'),
    (file) => Buffer.from(`\ufeff${file}`, 'utf16le').swap16(),
    (file) => gzipSync(latin1(file)),
  );
  const isEncodingError = ({ message }) => /(BOM\)|UTF-16), which CUPS refuses/.test(message);
  const model = (read) => ({ ...read, statements: read.statements.map((each) => ({ ...each, raw: '' })) });
  fc.assert(
    fc.property(fc.array(text), ends, encode, (texts, ends, encode) => {
      const choices = texts.map((each, index) => `*Tray T${index}/${each}: "a\nb"\n*End\n*Note: "${each}"`);
      const file = ppd(...TRAY, ...choices, '*CloseUI: *Tray');
      let count = 0;
      const variant = encode(file.replace(/\n/g, () => ends[count++ % ends.length]));
      const read = parsePpd(variant);
      const refusedByCups = variant[0] !== 0x1f && variant.toString('latin1', 0, 2) !== '*P';
      expect(read.problems.filter(isEncodingError)).toHaveLength(refusedByCups ? 1 : 0);
      const problems = read.problems.filter((each) => !isEncodingError(each));
      expect({ ...model(read), problems }).toEqual(model(parsePpd(file)));
    }),
    SEEDED,
  );
});
