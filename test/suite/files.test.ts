import { expect, test } from 'vitest';
import { formatDigestFile, readDigestFile } from '../../harness/suite/digest-file.js';
import { optionValue, parseJobOptions } from '../../harness/model/job-options.js';
import { readClusters } from '../../harness/suite/name-lists.js';
import { project } from '../support/project.js';

const CLEAN = 'a.ppd\t0123456789abcdef\t20\nmy café.ppd.gz\tfedcba9876543210\n';
const reread = async (content) => formatDigestFile((await readDigestFile(project({ f: content }).path('f'))).values());

test.for(
  Object.entries({
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    'a BOM': `\ufeff${CLEAN}`,
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'big-endian UTF-16 without a BOM': Buffer.from(CLEAN, 'utf16le').swap16(),
    'spaces for tabs': CLEAN.replaceAll('\t', '   '),
    'capital hex': CLEAN.replace(/\t\w{16}/g, (hex) => hex.toUpperCase()),
    'decomposed accents': CLEAN.normalize('NFD'),
    'comments and blank rows': `# recorded\n\n${CLEAN.replace('20', '20 # small')} \n`,
    'a row twice': CLEAN + CLEAN,
  }),
)('a digest file with %s reads as the clean one', async ([, content]) => {
  expect(await reread(content)).toBe(CLEAN);
});

test.for([
  [`${CLEAN}<<<<<<< HEAD\n`, /f:3: a merge-conflict marker/],
  [`${CLEAN}b.ppd\t0123\t20\n`, /f:3: expected a PPD's name/],
  [`${CLEAN}b.ppd\n`, /f:3: expected a PPD's name/],
  [CLEAN.replaceAll('\t', ' ').replace('\n', ''), /f:1: expected a PPD's name/],
  [`${CLEAN}a.ppd\t1111111111111111\t20\n`, /f:3: a second digest for a.ppd/],
  [Buffer.from(CLEAN, 'latin1'), /f:2: this is not UTF-8/],
])('a digest file that cannot be trusted is an error with its line (%#)', async ([content, message]) => {
  await expect(reread(content)).rejects.toThrow(message);
});

test('a cluster file may part its names with spaces', async () => {
  const { path } = project({ f: 'a.ppd  my b.ppd.gz\tc.PPD d.ppd\r\n' });
  expect(await readClusters(path('f'))).toEqual([['a.ppd', 'my b.ppd.gz', 'c.PPD', 'd.ppd']]);
});

test('job options read as they do for lp', () => {
  expect(parseJobOptions(['a=1 landscape nocollate', 'A=2', `t='x y' col={a=1 b={c=2}}`])).toEqual({
    A: '2',
    landscape: 'true',
    collate: 'false',
    t: "'x y'",
    col: '{a=1 b={c=2}}',
  });
});

const LIKE_CUPS = [
  ["page-label=Bob's copies=2", { 'page-label': "Bob's", copies: '2' }],
  ['col={a={b={c=1 d=2}} e=3} x=1', { col: '{a={b={c=1 d=2}} e=3}', x: '1' }],
  ['{a=1 b=2}', { a: '1', b: '2' }],
  ['a =1 b= c', { a: '1', b: '', c: 'true' }],
  [`a="x y",'z w' b=x\\ y`, { a: 'x y,z w', b: 'x y' }],
  ['a="open to the end', { a: 'open to the end' }],
  ['a=x"y z"', { a: 'x"y', 'z"': 'true' }],
];

test.for(LIKE_CUPS)('%s has the values that cupsParseOptions gives', ([text, values]) => {
  const read = Object.entries(parseJobOptions([text])).map(([name, written]) => [name, optionValue(written)]);
  expect(Object.fromEntries(read)).toEqual(values);
});
