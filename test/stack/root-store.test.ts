import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findStoredRoot, storedRoot } from '../../harness/stack/sources/root-store.js';
import { project } from '../support/project.js';

test('a build that failed or was killed is never used, and a rebuild keeps the root that a run may be using', async () => {
  const { path } = project();
  vi.stubEnv('PPDPROOF_CACHE_DIR', path());
  onTestFinished(() => vi.unstubAllEnvs());
  const build = async (root) => writeFileSync(join(root, 'whole'), '');
  await expect(storedRoot('s', () => Promise.reject(new Error('no network')), {})).rejects.toThrow('no network');
  mkdirSync(path('stacks/s/killed-half-way'));
  expect(await findStoredRoot('s')).toBeUndefined();

  const first = await storedRoot('s', build, {});
  expect(await storedRoot('s', build, {})).toEqual(first);
  const second = await storedRoot('s', build, { fresh: true });
  expect(readdirSync(path('stacks/s')).sort()).toEqual([first.id, second.id, 'current'].sort());
  expect(await findStoredRoot('s')).toEqual(second);
});
