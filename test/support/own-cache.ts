// Runs before each test file. Tests share built stacks and unpacked PPDs with the user's cache folder, since those take
// minutes to make. All else is each test's own: a result or a timing left by another run would change what it sees.
import { chmodSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach } from 'vitest';
import { cacheFolder } from '../../harness/system/folders.js';

const SHARED = ['stacks', 'ppds'];

const folder = mkdtempSync(join(tmpdir(), 'ppdproof-test-cache-'));
chmodSync(folder, 0o755);
for (const name of SHARED) {
  mkdirSync(cacheFolder(name), { recursive: true });
  symlinkSync(cacheFolder(name), join(folder, name));
}
process.env.PPDPROOF_CACHE_DIR = folder;

beforeEach(() => {
  for (const name of readdirSync(folder)) {
    if (!SHARED.includes(name)) rmSync(join(folder, name), { recursive: true });
  }
});
afterAll(() => rmSync(folder, { recursive: true }));
