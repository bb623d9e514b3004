import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { project, ROOT } from './support/project.js';

const importing = (path) => `import type { T as Other } from '${path}.js';\nexport type T = Other[];\n`;
const LEAF = 'export type T = string;\n';

test('the linter fails on a circle of type imports, an upward or sideways import and an unlisted folder', async () => {
  const here = project({
    'harness/model/a.ts': importing('./b'),
    'harness/model/b.ts': importing('./a'),
    'harness/model/upward.ts': importing('../run/leaf'),
    'harness/compare/sideways.ts': importing('../run/leaf'),
    'harness/cli/downward.ts': importing('../run/leaf'),
    'harness/run/leaf.ts': LEAF,
    'harness/index.ts': importing('./unlisted/leaf'),
    'harness/unlisted/leaf.ts': LEAF,
    'fake-printer/index.ts': importing('../harness/run/leaf'),
  });
  const { exitCode, stdout } = await execa(
    join(ROOT, 'node_modules/.bin/depcruise'),
    ['--config', join(ROOT, '.dependency-cruiser.js'), 'harness', 'fake-printer'],
    { cwd: here.path(), reject: false, env: { NO_COLOR: '1' } },
  );
  expect(stdout.match(/(?<=error )\S+: \S+/g)?.sort()).toEqual([
    'fake-printer-stands-alone: fake-printer/index.ts',
    'folder-without-layer: harness/index.ts',
    'layers: harness/compare/sideways.ts',
    'layers: harness/model/upward.ts',
    'no-circular: harness/model/a.ts',
  ]);
  expect(exitCode).not.toBe(0);
});
