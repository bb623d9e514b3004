import { readdirSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { recentlyUsed } from '../../harness/corpus/generated.js';
import { project } from '../support/project.js';

test('a new folder removes those of its kind that were unused for weeks', async () => {
  const { path } = project({ 'c/made-old/x': '', 'c/made-used/x': '', 'c/other/x': '' });
  for (const name of readdirSync(path('c'))) utimesSync(path(`c/${name}`), 0, 0);
  await recentlyUsed(path('c'), 'made-', 'used');
  await recentlyUsed(path('c'), 'made-', 'new');
  expect(readdirSync(path('c'))).toEqual(['made-used', 'other']);
});
