import { expect, test } from 'vitest';
import { refuseMixedOptions, resolveSettings } from '../../harness/plan/settings.js';
import { control, settingsOf, smallSuite } from '../support/planning.js';

const FULL = control('timeout = 7', 'threads_count = 3', 'sweep = true', 'check = true', 'path_outputs = "out"');

test('a flag overrides the control, and the control overrides the default', async () => {
  expect(await settingsOf(smallSuite())).toMatchObject({
    job: { timeout: 120 },
    pool: { elastic: true },
    sources: { sweep: false },
    check: false,
    outputs: undefined,
  });
  const suite = smallSuite({ 'control/all.toml': FULL });
  expect(await settingsOf(suite)).toMatchObject({
    job: { timeout: 7 },
    pool: { jobs: 3, elastic: false },
    sources: { sweep: true },
    check: true,
    outputs: suite.path('out'),
  });
  expect(await settingsOf(suite, { timeout: 9, jobs: 1, sweep: false, check: false, outputs: false })).toMatchObject({
    job: { timeout: 9 },
    pool: { jobs: 1 },
    sources: { sweep: false },
    check: false,
    outputs: undefined,
    controlDumps: true,
  });
});

test('--ppds alone uses no control and no digests, so -u has nowhere to record', async () => {
  const flags = { ppds: [smallSuite().path('ppds')] };
  expect(await resolveSettings(flags)).toMatchObject({ control: undefined, suite: undefined, digests: undefined });
  await expect(resolveSettings({ ...flags, update: true })).rejects.toThrow('nowhere to record');
});

test('a named digests folder must exist unless it is being recorded, and a dump may not replace it', async () => {
  const suite = smallSuite();
  const digests = suite.path('out/digests');
  await expect(settingsOf(suite, { digests })).rejects.toThrow('There is no digests folder');
  await expect(settingsOf(suite, { digests: suite.path('ppds/a.ppd') })).rejects.toThrow('is a file');
  expect(await settingsOf(suite, { digests, update: true, outputs: suite.path('ou') })).toMatchObject({ digests });
  await expect(settingsOf(suite, { digests, update: true, outputs: suite.path('out') })).rejects.toThrow(
    'would replace the digests',
  );
});

test('controls with different lp_options may not share a digests folder', async () => {
  const check = async (...lines) =>
    refuseMixedOptions(
      await settingsOf(smallSuite({ 'control/a5.toml': control('lp_options = "media=A5"', ...lines) })),
    );
  await expect(check()).rejects.toThrow('all and a5 have different lp_options');
  await expect(check('path_digests = "other"')).resolves.toBeUndefined();
});
