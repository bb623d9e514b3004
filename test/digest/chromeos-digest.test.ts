import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chromeosDigest } from '../../harness/digest/chromeos-digest.js';
import { project, REFERENCE } from '../support/project.js';

const UEL = '\x1b%-12345X';
const LIDIL = '\x24\x01\0\0\x07\0\0\0';
const x = (count) => 'x'.repeat(count);

// The text between « and » is left out of the digest.
test.each([
  ['nothing is cut from empty data', ''],
  ['LIDIL loses its two job numbers', `${LIDIL}${x(2340)}«1234»${x(5)}«5678»${x(2335)}`],
  ['short LIDIL stays whole', `${LIDIL}trailer << \n${x(4675)}`],
  ['EJL loses its ID and user only', '\x1b\x01@EJL \n«@EJL JI ID=1\n»@EJL SE\n«@EJL JI USER=a\n»trailer << \n'],
  ['PJL loses its settings', `${UEL}«@PJL SET A\n@PJL COMMENT\n»@PJL\n${UEL}«@PJL JOBNAME\n»x\n@PJL SET B\n`],
  ['a header that is just near counts', `${x(2039)}${UEL}«@PJL DMINFO\n@PJL JOB NAME\n»`],
  ['a header that is not wholly near stays', `${x(2040)}${UEL}@PJL SET A\n`],
  ['a long line is cut whole', `${UEL}«@PJL SET ${x(300_000)}\n»${x(300_000)}`],
  ['text without an LF is no line', `${UEL}@PJL SET A`],
  ['PostScript loses its title and user', '%!PS-Adobe-3.0\n«%%Title: a\n»%%Pages\n«%%For: b\n»x\n%%For: c\n'],
  ['user info is cut up to its line', '%!PS-Adobe\n«/Time 1\n»keep\n«{setuserinfo}\n»/Time 2\n'],
  ['job info is cut up to its end', '%!PS-Adobe\n/JobInfo <<\n«/UserID a\n/HostName b\n»>>\n/HostLoginName\n'],
  ['info past the next header waits for it', '%!PS-Adobe\n/Time\n%!PS-Adobe\n«%%For: a\n{setuserinfo}\n»'],
  ['the first trailer near the end is cut', `trailer << a\n${x(2048)}«trailer << b\n»trailer << c\n`],
  ['a trailer before the cursor stays', `trailer << a\n${UEL}`],
])('%s', async (_, marked) => {
  const data = Buffer.from(marked.replace(/[«»]/g, ''), 'latin1');
  const digest = createHash('md5')
    .update(marked.replace(/«[^»]*»/g, ''), 'latin1')
    .digest('hex');
  expect(await chromeosDigest(project({ data }).path('data'))).toEqual({ digest, size: data.length });
});

test.skipIf(!REFERENCE)("real printer data gets the digests of ChromeOS's harness", async () => {
  const folder = join(REFERENCE, 'digest-vectors');
  for (const row of readFileSync(join(folder, 'expected.tsv'), 'utf8').trim().split('\n')) {
    const [name, digest, size] = row.split('\t');
    const { path } = project({ data: execFileSync('xz', ['-dc', join(folder, name)]) });
    expect.soft(await chromeosDigest(path('data')), name).toEqual({ digest, size: Number(size) });
  }
});
