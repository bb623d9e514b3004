import { chmodSync, mkdirSync, rmSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stackFingerprint } from '../../harness/stack/fingerprint.js';
import { openStack } from '../../harness/stack/stack.js';
import { withScratch } from '../../harness/system/scratch.js';
import { project } from '../support/project.js';

const FILTER = 'usr/lib/cups/filter/a';
const BASE = { 'usr/bin/cupsd': '', 'usr/bin/lpadmin': '', 'usr/bin/lp': '', [FILTER]: 'one', 'etc/papersize': 'a4' };

function roots() {
  const { path } = project();
  vi.stubEnv('PPDPROOF_CACHE_DIR', path('cache'));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    vi.useRealTimers();
  });
  const write = (root, files) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(path(`${root}/${name}`)), { recursive: true });
      writeFileSync(path(`${root}/${name}`), text);
    }
  };
  const fingerprint = (root, ...overlays) =>
    withScratch(async (scratch) =>
      stackFingerprint(await openStack(path(root), scratch, { overlays: overlays.map((name) => path(name)) })),
    );
  return { path, write, fingerprint };
}

test('two builds that differ only in logs, caches, keys and identity have one fingerprint', async () => {
  const { write, fingerprint } = roots();
  for (const root of ['a', 'b']) {
    const own = ['var/log/dpkg.log', 'var/cache/fontconfig/x', 'usr/lib/__pycache__/x', 'etc/ssl/private/key'];
    write(root, { ...BASE, ...Object.fromEntries([...own, 'etc/hostname'].map((name) => [name, root])) });
  }
  expect(await fingerprint('a')).toBe(await fingerprint('b'));
});

test('each content, name, link and executable bit counts, also when size and time are kept', async () => {
  const { path, write, fingerprint } = roots();
  write('a', BASE);
  // Only files of some age are remembered.
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000 });
  const { atimeMs, mtimeMs } = statSync(path(`a/${FILTER}`));
  const changes = [
    () => undefined,
    () => (write('a', { [FILTER]: 'two' }), utimesSync(path(`a/${FILTER}`), atimeMs / 1000, mtimeMs / 1000)),
    () => chmodSync(path(`a/${FILTER}`), 0o755),
    () => write('a', { 'etc/papersize': 'letter' }),
    () => symlinkSync('lp', path('a/usr/bin/link')),
    () => (rmSync(path('a/usr/bin/link')), symlinkSync('lpadmin', path('a/usr/bin/link'))),
    () => writeFileSync(Buffer.from(path('a/usr/\xe9'), 'latin1'), 'one'),
    () => writeFileSync(Buffer.from(path('a/usr/\xe9'), 'latin1'), 'three'),
  ];
  const seen = new Set();
  for (const change of changes) {
    change();
    seen.add(await fingerprint('a')).add(await fingerprint('a'));
  }
  expect(seen.size).toBe(changes.length);
});

test('an overlay counts as the files that it provides', async () => {
  const { write, fingerprint } = roots();
  write('a', BASE);
  write('over', { [FILTER]: 'two' });
  write('installed', { ...BASE, [FILTER]: 'two' });
  expect(await fingerprint('a', 'over')).not.toBe(await fingerprint('a'));
  expect(await fingerprint('a', 'over')).toBe(await fingerprint('installed'));
});
