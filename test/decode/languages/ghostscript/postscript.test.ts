import { expect, test } from 'vitest';
import { decoded, inStack } from '../../../support/decoding.js';
import { ROOT } from '../../../support/project.js';
import { comparerWith, POSTSCRIPT } from './samples.js';

const compared = comparerWith(POSTSCRIPT);
const before = (line, code) => POSTSCRIPT.replace(line, `${code}\n${line}`);
const valuesOf = async (data, pattern) =>
  (await decoded(data)).settings.filter(({ name }) => pattern.test(name)).map(({ name, value }) => `${name}: ${value}`);

test.each([
  ['code in the prolog', '%%EndProlog', '/a 1 def'],
  ['code in the setup', '%%EndSetup', 'true setoverprint'],
  ['code in the page', '9 dict begin', '/a 1 def'],
  ['code in the trailer', '%%Pages: 1', '/a 1 def'],
  ['bytes of Ctrl-C (interrupt)', '%%EndSetup', '% \x03'],
  ['bytes of XOFF', 'showpage', '% \x13'],
  ['binary data', 'showpage', '(\x02\x03) pop'],
])('%s is a setting', async (name, line, code) => {
  const { verdict, settings } = await compared(before(line, code));
  expect([verdict, settings.map((each) => each.name)]).toEqual([
    'settings',
    expect.arrayContaining([`PostScript ${name}`]),
  ]);
});

test("a renderer's own code, defaults, remarks and line ends may change", async () => {
  const after = before('9 9 box', 'false op {} settransfer 1 setflat')
    .replace('/op {', '/unused { shfill } def /op {')
    .replace('F8_0 /Helvetica', 'F9_0 /Courier')
    .replace('A remark', 'Another')
    .replaceAll('\n', '\r\n');
  expect(await compared(after)).toMatchObject({ verdict: 'rendering', settings: [] });
});

test('operators of the device, or of a higher level, are settings wherever they are called', async () => {
  const code = `true op 5 systemdict /setflat get exec {pop 1} setblackgeneration {} {} {} {dup mul} setcolortransfer
clipsave cliprestore (a) /FlateDecode filter pop (a) /LZWDecode filter pop`;
  expect(await valuesOf(before('showpage', code), /^PostScript (set|feature)/)).toEqual(
    [
      'PostScript feature of level 3: /cliprestore',
      'PostScript feature of level 3: /clipsave',
      'PostScript feature of level 3: /FlateDecode filter',
      'PostScript setblackgeneration: {pop 1}',
      'PostScript setcolortransfer: {dup mul}',
      'PostScript setflat: 5',
      'PostScript setoverprint: true',
    ].sort(),
  );
});

test('a watched operator can be bound, loaded and redefined as any other', async () => {
  const code = `true setpacking /settransfer { true { settransfer } if } bind def {1 mul} settransfer
2 { //setflat } exec <</Install { 3 setflat } bind>> setpagedevice`;
  expect(await valuesOf(before('%%EndSetup', code), /^PostScript set|Install|error/)).toEqual([
    'setpagedevice Install: {3 --setflat--}',
    'PostScript setflat: 2',
    'PostScript setflat: 3',
    'PostScript settransfer: {1 mul}',
  ]);
});

test.each([
  ['showpage', 'nonsense', 'undefined in nonsense'],
  ['%%EndResource', 'nonsense', 'undefined in nonsense'],
  ['%%EndProlog', '(a) 1 add', 'typecheck in --add--'],
])('an error before %s makes the job invalid', async (line, code, error) => {
  const job = before(line, code);
  const offset = job.indexOf(code) + code.length + 1;
  expect((await decoded(job)).undecoded.invalid).toEqual({ rule: `it stops with ${error}`, offset });
});

test("a maker's operator does not make the job invalid", async () => {
  expect((await decoded(before('%%EndSetup', 'makers pop pop'))).undecoded).toBeUndefined();
  const { undecoded } = await decoded(before('9 dict begin', 'makers'));
  expect([undecoded.why, undecoded.invalid]).toEqual([expect.stringContaining('undefined in makers'), undefined]);
});

test.each(['%%EndProlog', 'showpage'])('a job that is cut at %s is invalid', async (line) => {
  const offset = POSTSCRIPT.indexOf(line);
  expect((await decoded(POSTSCRIPT.slice(0, offset))).undecoded.invalid).toMatchObject({ offset });
});

test.each(['pdftops -level3 a.pdf -', 'gs -q -sDEVICE=ps2write -o - a.pdf'])(
  'fonts and text leave no trace in the code that `%s` has as settings',
  async (script) => {
    const job = await inStack(script, { 'a.pdf': `${ROOT}/docs-pdf/options/landscape.pdf` });
    const code = await valuesOf(job, /^PostScript code/);
    expect(code).toContain('PostScript code in the trailer: end');
    expect(code.join()).not.toMatch(/Font|obj|Tj|def .*def .*def .*def .*def .*def .*def .*def/);
  },
);
