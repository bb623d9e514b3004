import { expect, test } from 'vitest';
import { readRequest } from '../../harness/check/request.js';
import { parsePpd } from '../../harness/ppd/index.js';
import { ppd } from '../support/printers.js';

test.for([
  ['None', 'DuplexNoTumble', 'DuplexTumble'],
  ['False', 'LongEdge', 'ShortEdge'],
  ['None', 'Top', 'Bottom'],
])('sides asks for duplex of a PPD whose choices are %s, %s and %s', (choices) => {
  const lines = choices.map((name) => `*Duplex ${name}: ""`);
  const parsed = parsePpd(
    ppd('*OpenUI *Duplex: PickOne', `*DefaultDuplex: ${choices[0]}`, ...lines, '*CloseUI: *Duplex'),
  );
  const sides = ['one-sided', 'two-sided-long-edge', 'two-sided-short-edge'];
  expect(sides.map((each) => readRequest(parsed, { sides: each }, 1).duplex)).toEqual([
    'none',
    'long-edge',
    'short-edge',
  ]);
});
