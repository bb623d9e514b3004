import { execa } from 'execa';
import { expect } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID } from '../support/printers.js';
import { project, ROOT, slowTest } from '../support/project.js';

slowTest(
  'a slow filter is named, and its case starts first in the next run while the results keep their order',
  async () => {
    const here = project({
      ...DOCUMENT,
      ...driver('a', ENOUGH),
      ...driver('b', ENOUGH),
      ...driver('slow', `sleep 2.5; ${ENOUGH}`),
    });
    expect((await here.run([...OVERLAID, '-j', '2'])).output).toMatch(
      /Slowest filters:\n(.*\n)? {2}to-slow: .* s in 1 case/,
    );

    const script = `import { run } from '${ROOT}/dist/harness/index.js';
    const onEvent = ({ state, case: name }) => state === 'printing' && console.log(name.ppd);
    const { cases } = await run({ ppds: ['ppds'], docs: ['docs'], overlays: ['overlay'], jobs: 2, onEvent });
    console.log(cases.map(({ ppd }) => ppd).join());`;
    const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', script], { cwd: here.path() });
    expect(stdout.split('\n')).toEqual(['slow.ppd', 'a.ppd', 'b.ppd', 'a.ppd,b.ppd,slow.ppd']);
  },
);
