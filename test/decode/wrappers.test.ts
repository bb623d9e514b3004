import { expect, test } from 'vitest';
import { difference, viewOf } from '../support/decoding.js';

const UEL = '\x1b%-12345X';
const PCL = '\x1bE\x1b&l78A\x1b*b1W\xff\f';
const [COMMENT, LENGTH] = ['@PJL COMMENT made here\n', '@PJL SET IMAGELEN=9\n'];
const job = (lines, end = '') => `${UEL}${lines}@PJL ENTER LANGUAGE=PCL\n${PCL}${UEL}${end}`;
const capture = (...documents) =>
  `%IPP capture\n${documents.map((each) => `document\t${each.length}\n${each}`).join('')}`;

test.each([
  ['a comment before the exit from the language', 'settings', job(COMMENT), COMMENT + job('')],
  ['a comment after a blank line', 'settings', job(`${COMMENT}\n`), job(`\n${COMMENT}`)],
  ['a comment of EJL in PJL', 'settings', job(COMMENT), job(COMMENT.replace('PJL', 'EJL'))],
  ['a length after its data', 'settings', job(LENGTH), job('', LENGTH)],
  ['a byte against its escape', 'settings', job('@PJL SET A="\xe9"\n'), job('@PJL SET A="\\xe9"\n')],
  ['an equals sign against a space', 'settings', job('@PJL JOB=A\n'), job('@PJL JOB A\n')],
  [
    'the end of a long line',
    'settings',
    job(`@PJL SET A=${'a'.repeat(900)}\n`),
    job(`@PJL SET A=${'a'.repeat(899)}b\n`),
  ],
  ['a comment that moves within PJL', 'rendering', job(`@PJL\n${COMMENT}`), job(`${COMMENT}@PJL\n`)],
  ['spaces around an equals sign', 'rendering', job('@PJL SET A=1\n'), job('@PJL SET  A = 1 \r\n')],
  ['an IPP document that is split', 'settings', capture(job('') + job('')), capture(job(''), job(''))],
])('%s: %s', async (_, verdict, before, after) => {
  expect(difference(await viewOf(before), await viewOf(after)).verdict).toBe(verdict);
});
