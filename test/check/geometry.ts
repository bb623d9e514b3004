// Inputs for the tests of check/sheets/ and check/text/. Their expected values are worked out from CUPS's manual and
// PWG 5100.16, on papers with round sizes. A box is written [left, top, right, bottom], in points from the top left.
import { readRequest } from '../../harness/check/request.js';
import { parsePpd } from '../../harness/ppd/index.js';

export const size = (width, height) => ({ width, height });
export const box = ([left, top, right, bottom]) => ({ left, top, right, bottom });
export const turn = (quarterTurns, mirrored = false) => ({ quarterTurns, mirrored });
/** A box as a list, to a tenth of a point. */
export const edges = (each) =>
  each && [each.left, each.top, each.right, each.bottom].map((edge) => Math.round(edge * 10) / 10 + 0);
/** The distinct values of a list, in a fixed order. */
export const distinct = (values) =>
  [...new Set(values.map((each) => JSON.stringify(each)))].sort().map((each) => JSON.parse(each));

/** The margins of `Plain` all differ: 20 left, 30 top, 40 right and 50 bottom. They leave 90% of each side. */
export const PLAIN = { ...size(600, 800), printable: box([20, 30, 560, 750]) };
export const BORDERLESS = { ...size(600, 800), printable: box([0, 0, 600, 800]) };

const PPD = `*PPD-Adobe: "4.3"
*OpenUI *PageSize: PickOne
*DefaultPageSize: Plain
*PageSize Plain: ""
*PageSize Borderless: ""
*PageSize Oversize: ""
*CloseUI: *PageSize
*PaperDimension Plain: "600 800"
*ImageableArea Plain: "20 50 560 770"
*PaperDimension Borderless: "600 800"
*ImageableArea Borderless: "0 0 600 800"
*PaperDimension Oversize: "600 800"
*ImageableArea Oversize: "-5 -5 605 805"
`;

/** `options` are as for `lp -o`, and `lines` are added to the PPD. */
export function request(options = '', lines = '') {
  const pairs = (options.match(/\S+/g) ?? []).map((each) => [...each.split('='), 'true'].slice(0, 2));
  return readRequest(parsePpd(PPD + lines), Object.fromEntries(pairs), 1);
}

/** A white page with black boxes. At the default resolution a pixel is a point. */
export function picture({ width, height }, boxes, dpi = 72) {
  const rgb = new Uint8Array(width * height * 3).fill(255);
  for (const [left, top, right, bottom] of boxes)
    for (let y = top; y < bottom; y++) rgb.fill(0, (y * width + left) * 3, (y * width + right) * 3);
  return { width, height, dpi, rgb, spill: 0 };
}
