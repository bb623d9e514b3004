import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Inbox } from '../../../harness/workers/queue/inbox.js';
import { JOB } from '../../../harness/workers/queue/protocol.js';
import { mismatchOf } from '../../../harness/workers/queue/setup.js';
import { hashOfFile } from '../../../harness/system/content-hash.js';
import { withScratch } from '../../../harness/system/scratch.js';
import { project } from '../../support/project.js';

const NAME = { ppd: 'a.ppd', doc: 'a.pdf', options: {} };
const RESULT = { ...NAME, status: 'passed', verified: false, cached: false, filters: [] };

async function withInbox(work) {
  const home = project({ 'keep/.empty': '', whole: 'one, two' });
  const file = { folder: 'filesFolder', name: 'log', mode: 0o644, hash: await hashOfFile(home.path('whole')) };
  await withScratch(async (scratch) => {
    const inbox = new Inbox(scratch);
    const arrival = inbox.expect('1', NAME, { filesFolder: home.path('keep') });
    const attempt = (id = randomUUID()) => {
      const post = (message, bytes = '') =>
        inbox.read(Buffer.from(`${JSON.stringify({ job: '1', attempt: id, ...message })}\n${bytes}`));
      return {
        chunk: (bytes, name = 'log') => post({ type: 'chunk', folder: 'filesFolder', name }, bytes),
        end: (more) =>
          post({ type: 'result', result: { ...RESULT, ...more }, files: [file], overlayUse: { used: [] } }),
      };
    };
    await work({ home, scratch, arrival, attempt });
  });
}

test("a slow worker's files and result do not mix with those of the retry", () =>
  withInbox(async ({ home, scratch, arrival, attempt }) => {
    const [slow, retry] = [attempt(), attempt()];
    await slow.chunk('stale');
    await retry.chunk('one, ');
    await slow.chunk('stale');
    await retry.chunk('two');
    await retry.end({ message: 'retry' });
    await slow.chunk('stale');
    await slow.end({ message: 'slow' });
    expect((await arrival).message).toBe('retry');
    expect(home.read('keep/log')).toBe('one, two');
    expect(readdirSync(scratch.path)).toEqual(['owner.sock']);
  }));

test('a cut file, a path for a name and the result of another case are refused', () =>
  withInbox(async ({ attempt }) => {
    const cut = attempt();
    await cut.chunk('one, ');
    await expect(cut.end()).rejects.toThrow('log did not arrive as it was sent');
    await expect(attempt().chunk('', '../log')).rejects.toThrow('malformed');
    await expect(attempt().end({ ppd: 'b.ppd' })).rejects.toThrow('another case');
  }));

test("a task carries no path, and its document's name is a plain file name", () => {
  const task = { ...NAME, baseOptions: {}, timeout: 1, maxOutput: 1, digestScheme: 'xxh64', debug: false };
  const fits = (more) => JOB.shape.task.safeParse({ ...task, ...more }).success;
  expect(fits({ doc: 'spring "draft" it\'s.pdf' })).toBe(true);
  expect(['../a.pdf', '..', '.', '', 'a\0'].filter((doc) => fits({ doc }))).toEqual([]);
  expect(fits({ printer: { kind: 'ppd', path: 'a.ppd' } })).toBe(false);
});

test.each([
  [{}, /^fits$/],
  [{ stack: '/elsewhere' }, /^fits$/],
  [{ scheme: 2 }, /digest scheme 1\), and the run is of .*digest scheme 2/],
  [{ version: '2.0.0' }, /the run is of ppdproof 2.0.0/],
  [{ protocol: 2, packages: 'of another shape' }, /protocol 2/],
  [{ isolated: false }, /the run has --runtime none/],
  [{ fingerprint: 'b', packages: { ghostscript: '9' } }, /ghostscript 9 → 10/],
])('a worker judges a run that differs by %j', (difference, words) => {
  const versions = { protocol: 1, version: '1.0.0', scheme: 1 };
  const own = {
    ...versions,
    isolated: true,
    fingerprint: 'a',
    stack: 's',
    overlays: 0,
    packages: { ghostscript: '10' },
  };
  expect(mismatchOf(JSON.stringify({ ...own, ...difference }), own) ?? 'fits').toMatch(words);
});
