import { appendFileSync, chmodSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { machine } from 'node:os';
import { expect, test } from 'vitest';
import { printed } from '../support/cache.js';
import { DOCUMENT, driver, ENOUGH, OVERLAID, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const BYSTANDER = { ...DOCUMENT, ...driver('bystander', ENOUGH) };
const stackFile = async ({ start }, path) =>
  readFileSync(JSON.parse((await start(['stack', 'show', '--json'])).stdout).root + path);

/** Prints `a` and a bystander, then makes each change: only `a` must be printed again, and to other bytes. */
async function expectOnlyAToSee(here, ...changes) {
  let before = await here.run(OVERLAID);
  expect(printed(before)).toEqual(['a', 'bystander']);
  expect(printed(await here.run(OVERLAID))).toEqual([]);
  for (const change of changes) {
    await change();
    const after = await here.run(OVERLAID);
    expect(printed(after), String(change)).toEqual(['a']);
    expect(after.cases.a.digest, String(change)).not.toBe(before.cases.a.digest);
    before = after;
  }
}

test('a changed driver runs only its own cases, which see the change, even at the same size and time', async () => {
  const here = project({ ...BYSTANDER, ...driver('a', 'echo "the first build of the driver"') });
  await expectOnlyAToSee(here, () => here.write(driver('a', 'echo "the other build of the driver"')));
});

slowTest('so does a changed library, which only the loader opens', async () => {
  const here = project(BYSTANDER);
  const path = `/usr/lib/${machine()}-linux-gnu/libbz2.so.1.0`;
  const library = await stackFile(here, path);
  here.write({
    ...driver('a', `${ENOUGH}; LD_LIBRARY_PATH=/opt/lib python3 -c "$(cat /opt/ask.py)"`),
    'overlay/opt/lib/libbz2.so.1.0': library,
    'overlay/opt/ask.py': `from ctypes import *
version = CDLL('libbz2.so.1.0').BZ2_bzlibVersion
version.restype = c_char_p
print(version())`,
  });
  const patched = Buffer.from(library.toString('latin1').replace(/1\.0\.\d, /g, '9.9.9, '), 'latin1');
  await expectOnlyAToSee(here, () => here.write({ 'overlay/opt/lib/libbz2.so.1.0': patched }));
});

test('so does a changed font, which Ghostscript finds by itself', async () => {
  const draw = '/Times-Roman 20 selectfont 5 5 moveto (Proof) show showpage';
  const here = project({
    ...BYSTANDER,
    ...driver('a', `gs -q -dBATCH -dNOPAUSE -sDEVICE=pbmraw -g80x30 -o - -c '${draw}'`),
  });
  const fonts = '/usr/share/fonts/type1/urw-base35';
  const other = await stackFile(here, `${fonts}/NimbusRoman-Bold.t1`);
  const renamed = Buffer.from(other.toString('latin1').replaceAll('NimbusRoman-Bold', 'NimbusRoman-Regular'), 'latin1');
  await expectOnlyAToSee(here, () => here.write({ [`overlay${fonts}/NimbusRoman-Regular.t1`]: renamed }));
});

slowTest(
  'so does a file that was looked for and absent, one new in a folder that was listed, and a link turned elsewhere',
  async () => {
    const here = project({
      ...BYSTANDER,
      ...driver('a', `${ENOUGH}; cd /opt/vendor; cat wanted link; echo plugins/*; [ -x tool ] && echo runs; true`),
      'overlay/opt/vendor/plugins/first': '',
      'overlay/opt/vendor/one': '1',
      'overlay/opt/vendor/two': '2',
      'overlay/opt/vendor/tool': '',
    });
    const link = here.path('overlay/opt/vendor/link');
    symlinkSync('one', link);
    await expectOnlyAToSee(
      here,
      () => here.write({ 'overlay/opt/vendor/wanted': 'now here' }),
      () => here.write({ 'overlay/opt/vendor/plugins/second': '' }),
      () => [rmSync(link), symlinkSync('two', link)],
      () => chmodSync(here.path('overlay/opt/vendor/tool'), 0o755),
    );
  },
);

slowTest('so does the interpreter of a script, which only the kernel opens, and a changed PPD', async () => {
  const here = project({
    ...BYSTANDER,
    ...driver('a', 'cat "$PPD"; /opt/script'),
    'overlay/opt/script': '#!/opt/interpreter\n',
  });
  const put = async (program) => {
    here.write({ 'overlay/opt/interpreter': await stackFile(here, program) });
    chmodSync(here.path('overlay/opt/interpreter'), 0o755);
  };
  await put('/usr/bin/echo');
  await expectOnlyAToSee(
    here,
    () => put('/usr/bin/basename'),
    () => appendFileSync(here.path('ppds/a.ppd'), '*% one more line\n'),
  );
});

slowTest.for(['usr/share/cups/mime', 'etc/cups'])('a new MIME rule in /%s changes the pipeline', async (folder) => {
  const here = project({
    ...DOCUMENT,
    ...driver('a', 'cat "$TMPDIR/input"'),
    'overlay/usr/lib/cups/filter/shortcut': `#!/bin/sh\n${ENOUGH}\n`,
  });
  expect((await here.run(OVERLAID)).cases.a.filters).toEqual(['pdftopdf', 'to-a']);
  expect(printed(await here.run(OVERLAID))).toEqual([]);
  here.write({ [`overlay/${folder}/own.convs`]: 'application/pdf application/vnd.cups-pdf 1 shortcut\n' });
  expect((await here.run(OVERLAID)).cases.a).toMatchObject({ cached: false, filters: ['shortcut', 'to-a'] });
});

test('a new driver beside the others runs only its own cases; another document or option runs them all', async () => {
  const here = project({ ...BYSTANDER, 'ppds/plain.ppd': ppd() });
  await here.run(OVERLAID);
  here.write(driver('new', ENOUGH));
  expect(printed(await here.run(OVERLAID))).toEqual(['new']);
  expect(printed(await here.run([...OVERLAID, '-o', 'PageSize=A5']))).toHaveLength(3);
  appendFileSync(here.path('docs/text.pdf'), '\n');
  expect(printed(await here.run(OVERLAID))).toHaveLength(3);
});

test("real pipelines are cached, also HP's in Python, and stay so when another driver is replaced", async () => {
  const here = project();
  const words = ['core_test', '--grep', '(Sharp-AJ-1800|epalc910|officejet_t_series|officejet_pro_8730-ps).*text'];
  expect(printed(await here.run(words))).toHaveLength(4);
  here.write({ 'overlay/usr/lib/cups/filter/rastertobrlaser': '#!/bin/sh\n' });
  expect(printed(await here.run([...words, '--overlay', 'overlay']))).toEqual([]);
});

test('a case that reads the stack by a way that cannot be followed is always printed', async () => {
  const here = project({
    ...BYSTANDER,
    ...driver('link', 'ln -s /opt "$TMPDIR/way" && cat "$TMPDIR/way/data"'),
    ...driver('proc', 'cat /proc/self/root/opt/data'),
    ...driver('script', `cd "$TMPDIR"; printf '#!/bin/cat /opt/data' >run; chmod +x run; ./run`),
    'overlay/opt/data': 'enough bytes to be a print job',
  });
  expect((await here.run(OVERLAID)).exitCode).toBe(0);
  expect(printed(await here.run(OVERLAID))).toEqual(['link', 'proc', 'script']);
});
