import { expect, test } from 'vitest';
import { DOCUMENT, driver, OVERLAID } from '../support/printers.js';
import { project } from '../support/project.js';

test.for(['clockSpeedup', 'haste'])("%s in a persona file speeds up the filters' clock", async (key) => {
  const { run } = project({
    ...DOCUMENT,
    ...driver('a', 'echo "ERROR: clock $FAKETIME" >&2; exit 1'),
    'persona.json': JSON.stringify({ name: 'fast', [key]: 7 }),
  });
  expect((await run([...OVERLAID, '--persona', 'persona.json'])).output).toMatch(/clock .* x7/);
});
