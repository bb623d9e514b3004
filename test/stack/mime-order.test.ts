import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DOCUMENT, ENOUGH, OVERLAID, ppd } from '../support/printers.js';
import { project, slowTest } from '../support/project.js';

const NAMES = ['d', 'a', 'f', 'c', 'e', 'b'];
const filter = (name) => ({ [`overlay/usr/lib/cups/filter/by-${name}`]: `#!/bin/sh\ncat >/dev/null; ${ENOUGH}\n` });
const PRINTER = { ...DOCUMENT, 'ppds/a.ppd': ppd('*cupsFilter: "application/x-proof 0 -"') };

slowTest.for(['usr/share/cups/mime', 'etc/cups'])(
  'of equal rules in /%s the first by name wins, also after a rename that the cache must notice',
  async (folder) => {
    const { run, write, path } = project({ ...PRINTER, [`overlay/${folder}/proof.types`]: 'application/x-proof\n' });
    for (const name of NAMES)
      write({
        ...filter(name),
        [`overlay/${folder}/${name}.convs`]: `application/pdf application/x-proof 5 by-${name}`,
      });
    const { cases, output } = await run(OVERLAID);
    expect(cases.a.filters).toEqual(['by-a']);
    expect(output).toContain(`/${folder}/b.convs both convert application/pdf to application/x-proof at cost 5`);
    expect((await run(OVERLAID)).cases.a.cached).toBe(true);

    for (const [name, next] of ['ab', 'bc']) {
      renameSync(path(`overlay/${folder}/${name}.convs`), path(`overlay/${folder}/z${name}.convs`));
      expect((await run(OVERLAID)).cases.a.filters).toEqual([`by-${next}`]);
    }
  },
);

test('of several priorities for a type the last by name wins', async () => {
  const { run, write } = project({
    ...PRINTER,
    ...filter('own'),
    ...filter('pdf'),
    'overlay/etc/cups/proof.types': 'application/x-proof\n',
    'overlay/etc/cups/proof.convs':
      'application/x-own application/x-proof 5 by-own\napplication/pdf application/x-proof 5 by-pdf\n',
  });
  for (const name of NAMES)
    write({
      [`overlay/etc/cups/${name}.types`]: `application/x-own string(0,%PDF) priority(${name === 'f' ? 150 : 50})\n`,
    });
  const { cases, output } = await run(OVERLAID);
  expect(cases.a.filters).toEqual(['by-own']);
  expect(output).toContain('both set the priority of application/x-own');
});

test('the default stack has no conflict, so its rules stay as they are', async () => {
  expect(await project().start(['stack', 'build'])).toMatchObject({ exitCode: 0, stderr: '' });
});

slowTest('digests of scheme 2 are verified in the order that they were recorded in, until -u', async () => {
  const rules = NAMES.flatMap((name) => [
    ...Object.entries(filter(name)),
    [`overlay/etc/cups/${name}.convs`, `application/pdf application/x-proof 5 by-${name}`],
  ]);
  const { run, read } = project({
    ...PRINTER,
    ...Object.fromEntries(rules),
    'overlay/etc/cups/proof.types': 'application/x-proof\n',
    'digests/stack.json': JSON.stringify({ version: 1, scheme: 2, stack: 'debian:bookworm', packages: {} }),
  });
  const words = [...OVERLAID, '--digests', 'digests'];
  expect((await run(words)).output).toContain('so it is kept');
  expect((await run(words)).cases.a.cached).toBe(false);
  expect((await run([...words, '-u'])).cases.a.filters).toEqual(['by-a']);
  expect(JSON.parse(read('digests/stack.json')).scheme).toBe(3);
  expect((await run(words)).output).toContain('in the order of their names');
});
