import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PERSONAS } from '../../fake-printer/index.js';
import { printJob } from '../../harness/cups/print-job.js';
import { replayScript } from '../../harness/cups/replay-script.js';
import { personaFor } from '../../harness/execute/choose-persona.js';
import { readPersona } from '../../harness/suite/persona-file.js';
import { Sandbox } from '../../harness/stack/sandbox.js';
import { withScratch } from '../../harness/system/scratch.js';
import { driver, ppd } from '../support/printers.js';
import { project, TEXT_PDF } from '../support/project.js';

function print(folder, persona) {
  return withScratch(async (scratch) => {
    const job = await printJob(await Sandbox.open(scratch, { overlays: [folder.path('overlay')] }), {
      printer: { kind: 'ppd', path: folder.path('ppds/a.ppd') },
      documentFile: TEXT_PDF,
      documentName: 'a.pdf',
      options: [],
      timeoutSeconds: 40,
      maxOutputBytes: 2 ** 30,
      persona,
    });
    return { ...job, output: readFileSync(job.outputFile, 'latin1') };
  });
}

test("only a PPD with Kodak's filter gets a persona unasked", async () => {
  const { path } = project({
    'kodak.ppd': ppd('*cupsFilter: "application/vnd.cups-raster 50 /usr/lib/cups/filter/c2espC"'),
    'other.ppd': ppd('*% unlike c2esp"'),
  });
  expect(personaFor(path('kodak.ppd')).name).toBe('kodak');
  expect(personaFor(path('kodak.ppd'), await readPersona('silent')).name).toBe('silent');
  expect(personaFor(path('other.ppd'))).toBeUndefined();
  expect(personaFor(path('absent.ppd'))).toBeUndefined();
});

test.each(PERSONAS)('$name can be written as a file', async (persona) => {
  expect(await readPersona(project({ 'p.json': JSON.stringify(persona) }).path('p.json'))).toEqual(persona);
});

test.each([
  ['{', /p\.json: .*JSON/],
  ['{"name":"a","replies":[{"when":"(","send":""}]}', /p\.json: replies 1: when: expected a regular/],
  ['{"name":"a","replies":[{"when":"x*","send":""}]}', /at least one byte/],
  ['{"name":"a","bytesPerSecond":0}', /bytesPerSecond/],
  ['{"name":"a","speed":1}', /speed/],
])('the persona %s is refused', async (text, message) => {
  await expect(readPersona(project({ 'p.json': text }).path('p.json'))).rejects.toThrow(message);
});

test('an unknown persona is told from the built-in ones', async () => {
  await expect(readPersona('kodac')).rejects.toThrow(/one of: silent, .*kodak/);
});

test('a driver hears the printer under CUPS and in a replay, and its reports are kept', async () => {
  const folder = project(
    driver(
      'a',
      `printf '\\3\\0\\0\\0' >&4
until [[ $bidi ]]; do bidi=$(head -c5 <&4 2>/dev/null | od -An -tu1); done
echo "@PJL INFO STATUS"
until [[ $reply == *ONLINE=FALSE ]]; do read -r -d $'\\r' -u3 reply 2>/dev/null; done
echo $bidi $reply
printf 'STATE: +media-empty\\nPAGE: 1 1\\n' >&2`,
    ),
  );
  const { failure, log, output, workspace } = await print(folder, await readPersona('paper-out'));
  expect(failure).toBeUndefined();
  expect(output).toBe('@PJL INFO STATUS\n3 1 0 1 1 ONLINE=FALSE\n');
  expect([log.states, log.pages]).toEqual([['+media-empty'], ['1 1']]);

  folder.write({ 'ppds/a.sh': replayScript(log, workspace.paths, 'a'), 'ppds/a.in': readFileSync(TEXT_PDF) });
  const flags = ['--overlay', 'overlay', '--persona', 'paper-out', '--output', 'out', '--timeout', '20'];
  expect((await folder.start(['replay', 'ppds/a.sh', ...flags])).exitCode).toBe(0);
  expect(folder.read('out/a.out2')).toBe(output);
});

test.each([2000, 20_000_000])('a dropped connection fails a job of %d bytes, and says so', async (size) => {
  const { failure } = await print(project(driver('a', `head -c ${size} /dev/zero`)), await readPersona('drop'));
  expect(failure.reason).toBe('rejected');
  expect(failure.message).toMatch(/^the printer dropped the connection after 1,?024 bytes; /);
});
