import { expect, test } from 'vitest';
import { DOCUMENT, driver } from '../support/printers.js';
import { slowTest } from '../support/project.js';
import { checkout, DEFAULT_RUNS, runsOf } from './checkout.js';

test('it records the controls of the nightly job, and checks the same ones', async () => {
  expect(await runsOf('update-digests')).toEqual(DEFAULT_RUNS);
  expect(await runsOf('update-digests', 'options_test', '--grep', 'a')).toEqual({ options_test: true });
});

slowTest('a new finding is not recorded; a known one is, and stays known', async () => {
  const blank = `printf '%%!PS-Adobe-3.0\\n<</PageSize[595 842]>>setpagedevice showpage\\n'`;
  const known = '[[failure]]\ncause = "No ink."\nreason = "check-failed"\nmessage = "blank:"\nppds = ["known.ppd"]\n';
  const { script, read } = checkout('update-digests', {
    ...DOCUMENT,
    ...driver('healthy', 'cat "$TMPDIR/input"'),
    ...driver('known', blank),
    ...driver('new', blank),
    'control/options_test.toml': 'path_ppds = "ppds"\npath_docs = "docs"\n',
    'digests/known_failures.toml': known,
  });
  const update = (...words) => script('options_test', '--overlay', 'overlay', ...words);
  expect(await update()).toBe(1);
  const recorded = read('digests/text.pdf.digests');
  expect(recorded.match(/^\S+/gm)).toEqual(['healthy.ppd', 'known.ppd']);
  expect(await update('--grep', 'known')).toBe(0);
  expect([read('digests/text.pdf.digests'), read('digests/known_failures.toml')]).toEqual([recorded, known]);
});
