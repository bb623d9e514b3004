import { expect, test } from 'vitest';
import { decodeFile } from '../../harness/decode/decode.js';
import { difference } from '../support/decoding.js';
import { project } from '../support/project.js';

const PADDING = { name: 'the padding', reason: 'A printer skips it.' };

/** Reads "OWN", two bytes that it does not look at, and padding. */
const FORGETFUL = {
  language: 'own',
  equivalences: { PADDING },
  recognises: (head) => head.toString().startsWith('OWN'),
  decode(input, job) {
    input.bytes(5);
    input.bytes(input.size - 5);
    job.account(PADDING, 5);
    job.page({ picture: job.sheet({ width: 9, height: 9 }).finish() });
  },
};

async function compared(...jobs) {
  const views = [];
  for (const data of jobs) {
    const [here, pages] = [project({ job: data }), []];
    const context = { folder: here.path(), detail: 'decoded', decoders: [FORGETFUL] };
    views.push({
      ...(await decodeFile(here.path('job'), context, (page) => pages.push(page))),
      page: (at) => pages[at],
    });
  }
  return difference(...views);
}

test('bytes that a decoder skips are a setting', async () => {
  expect(await compared('OWNab..', 'OWNac...')).toMatchObject({
    verdict: 'settings',
    words: [expect.stringContaining('no setting, dot or equivalence accounts for')],
  });
});

test('bytes that an equivalence covers pass, with its name', async () => {
  expect(await compared('OWNab..', 'OWNab....')).toMatchObject({
    verdict: 'rendering',
    exact: true,
    words: ['no dot differs; the bytes differ in the padding'],
  });
});
