import { createHash } from 'node:crypto';
import { chmodSync, readFileSync } from 'node:fs';
import { PDFDocument } from 'pdf-lib';
import { expect } from 'vitest';
import { project, slowTest } from '../support/project.js';

const FILTER = 'usr/lib/cups/filter/pdftopdf';

/** One line in Helvetica, pdf-lib's default font. */
async function documentWith(text, size, nudge = 0) {
  const pdf = await PDFDocument.create({ updateMetadata: false });
  pdf.addPage([612, 792]).drawText(`Amount: ${text}`, { x: 72 + nudge, y: 700 + nudge, size });
  return Buffer.from(await pdf.save());
}

/** Compares a stack with itself, where the second side's pdftopdf reads the second document in place of the first. */
async function compareDocuments(ppd, pairs) {
  const here = project();
  const { root } = JSON.parse((await here.start(['stack', 'show', '--json'])).stdout);
  pairs.forEach(([first, second], index) => {
    const hash = createHash('sha256').update(first).digest('hex');
    here.write({ [`docs/${index}.pdf`]: first, [`overlay/usr/share/second/${hash}`]: second });
  });
  here.write({
    [`overlay/${FILTER}.real`]: readFileSync(`${root}/${FILTER}`),
    [`overlay/${FILTER}`]: `#!/bin/bash\nexec /${FILTER}.real "\${@:1:5}" /usr/share/second/$(sha256sum <"$6" | head -c 64)\n`,
  });
  chmodSync(here.path(`overlay/${FILTER}.real`), 0o755);
  const words = ['--ppds', `installed:${ppd}.*`, '--docs', 'docs', '--overlay', 'overlay', '--html', 'report'];
  const { results, exitCode } = await here.withResults(['compare', 'debian:bookworm', 'debian:bookworm', ...words]);
  return { changes: results.cases.map(({ change }) => change), exitCode, report: here.read('report/index.html') };
}

const DIGITS = [
  ['360', '380', 10],
  ['360', '350', 8],
];

slowTest.for([
  ['sample-laserjet', [...DIGITS, ['1,380.00', '1,880.00', 10], ['1.5 mg', '1 5 mg', 8]]],
  ['sample-generic', DIGITS],
])('on %s, a changed character is content and is enlarged in the report, and a nudge is not', async ([ppd, texts]) => {
  const pairs = await Promise.all([
    ...texts.map(([first, second, size]) => Promise.all([documentWith(first, size), documentWith(second, size)])),
    Promise.all([documentWith('1,360.5 mg', 8), documentWith('1,360.5 mg', 8, 0.15)]),
  ]);
  const { changes, exitCode, report } = await compareDocuments(ppd, pairs);
  expect(changes).toMatchObject([
    ...texts.map(() => ({ verdict: 'content', stage: 'pdftopdf' })),
    { verdict: 'rendering' },
  ]);
  expect(exitCode).toBe(1);
  const spots = [...report.matchAll(/"zoom":\{"x":([\d.]+),"y":([\d.]+)/g)].filter(
    ([, x, y]) => Math.abs(x - 40) < 8 && Math.abs(y - 32) < 3,
  );
  expect(spots.length).toBeGreaterThanOrEqual(texts.length);
});

slowTest('what Ghostscript 10.05 draws differently from 10.00 is not content', { timeout: 900_000 }, async () => {
  const words = ['compare', 'debian:bookworm', 'debian:trixie', '--ppds', 'installed:sample-laserjet.*'];
  const { results, exitCode } = await project().withResults(words);
  expect(results.cases.map(({ change }) => change.verdict)).toContain('rendering');
  expect(exitCode).toBe(0);
});
