import { test } from 'vitest';
import { expectDamageDetected } from '../../../support/damage.js';
import { assembled, splitOperations as split } from '../../../support/pcl-xl.js';
import { slowTest } from '../../../support/project.js';
import { printed } from '../../../support/round-trip.js';
import { tinyPage } from '../../../support/tiny-page.js';

const foreign = [
  'PushGS',
  'PopGS',
  'SetClipToPage',
  'ColorTreatment:c0=1 SetColorTreatment',
  'ROP3:c0=90 SetROP',
  'TxMode:c0=1 SetSourceTxMode',
  'Point:d3=9,9 SetCursorRel',
  'PageOrigin:d3=30,30 SetPageOrigin',
  'FontName:c8=64 RemoveFont',
].map(assembled);

test("damage to Ghostscript's PCL XL is detected", async () =>
  expectDamageDetected(await tinyPage('pxlcolor', '-r300 -g300x300'), 30, { split, foreign }));

/** A driver's job on paper of two square inches, cut off after its first inked block of raster. */
async function shortened(ppd) {
  const commands = split((await printed(ppd, { PageSize: 'A5' })).output.toString('latin1'));
  const isBlock = ({ text }) => /^\xc2(\x06\x20|\x01\x40)\x70\x68/.test(text);
  const blank = commands.find(isBlock).text.length;
  const last = commands.findIndex((each) => isBlock(each) && each.text.length > blank * 1.5);
  const text = commands.flatMap((each, at) => (isBlock(each) && at > last ? [] : each.text)).join('');
  const paper = assembled('CustomMediaSize:d1=2,2 CustomMediaSizeUnits:c0=0');
  return Buffer.from(text.replace(/\xc0.\xf8\x25/s, paper), 'latin1');
}

test('damage to Fast Raster is detected', async () =>
  expectDamageDetected(await shortened('hpcups-hp-laserjet_1010.ppd.gz'), 20, { split, foreign }));

slowTest('damage to JetReady is detected', async () =>
  expectDamageDetected(await shortened('hpcups-hp-color_laserjet_3500.ppd.gz'), 20, { split, foreign }),
);
