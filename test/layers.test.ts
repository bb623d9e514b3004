import { join } from 'node:path';
import { execa } from 'execa';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import config from '../eslint.config.js';
import { project, ROOT } from './support/project.js';

const importing = (path) => `import type { T as Other } from '${path}.js';\nexport type T = Other[];\n`;
const LEAF = 'export type T = string;\n';

test('the linter fails on a circle of type imports, an import against the layout and an unlisted folder', async () => {
  const here = project({
    'harness/model/a.ts': importing('./b'),
    'harness/model/b.ts': importing('./a'),
    'harness/model/upward.ts': importing('../run/leaf'),
    'harness/compare/sideways.ts': importing('../run/leaf'),
    'harness/cli/downward.ts': importing('../run/leaf'),
    'harness/run/leaf.ts': LEAF,
    'harness/index.ts': importing('./unlisted/leaf'),
    'harness/unlisted/leaf.ts': LEAF,
    'harness/decode/decoders.ts': importing('./languages/pcl/leaf'),
    'harness/decode/wrappers.ts': importing('./languages/pcl/leaf'),
    'harness/decode/languages/pcl/leaf.ts': LEAF,
    'harness/decode/languages/pcl/own.ts': importing('./leaf'),
    'harness/decode/languages/pcl-xl/other.ts': importing('../pcl/leaf'),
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
    'languages-only-through-their-table: harness/decode/wrappers.ts',
    'layers: harness/compare/sideways.ts',
    'layers: harness/model/upward.ts',
    'no-circular: harness/model/a.ts',
    'no-language-imports-another: harness/decode/languages/pcl-xl/other.ts',
  ]);
  expect(exitCode).not.toBe(0);
});

test.for([
  [25, 0],
  [26, 1],
])('a source file in a folder of %i has %i complaints from the linter', ([files, complaints]) => {
  const here = project(Object.fromEntries(Array.from({ length: files }, (_, at) => [`${at}.ts`, ''])));
  const { plugins, rules } = config.find((part) => part.plugins?.layout);
  const only = { files: ['*.ts'], plugins, rules: { 'layout/folder-size': rules['layout/folder-size'] } };
  expect(new Linter({ cwd: here.path() }).verify('', only, here.path('0.ts'))).toHaveLength(complaints);
});
