import { DECODERS } from '../decode/decoders.js';
import type { Setting } from '../decode/model.js';
import { WRAPPERS_UNKNOWN_TO_FORMAT_1 } from '../decode/wrappers.js';
import type { Snapshot } from '../model/snapshot.js';

/** Their pages have the hashes that they had in format 1. */
const DRAWN_AS_BEFORE = ['PostScript', 'PDF'];
/** Format 1 took one dot for each pixel of PCLm, and not their mean. That moves the ink of text by a few percent. */
const PCLM_INK_NOISE = 0.1;

/**
 * A fresh snapshot as format 1 would have had it, so that what the decoders have learnt since is not reported as a change.
 * A page that may only have been drawn another way gets the old hash; `unproven` lists the numbers of such pages.
 */
export function asFormat1(fresh: Snapshot, old: Snapshot): { snapshot: Snapshot; unproven: number[] } {
  const patterns = DECODERS.flatMap(({ language, unknownToFormat1 }) =>
    fresh.languages.includes(language) ? (unknownToFormat1 ?? []) : [],
  ).concat(WRAPPERS_UNKNOWN_TO_FORMAT_1);
  const oldNames = new Set([...old.settings, ...old.derived, ...old.metadata].map(({ name }) => name));
  const known = (entries: Setting[]) =>
    entries.filter(({ name }) => oldNames.has(name) || !patterns.some((pattern) => pattern.test(name)));
  const isDrawnAsBefore = fresh.languages.some((language) => DRAWN_AS_BEFORE.includes(language));
  const isResized = DECODERS.some((each) => fresh.settings.some(({ name }) => name === each.resizedSinceFormat1));
  const unproven: number[] = [];
  const pages = fresh.pages.map((page, index) => {
    const oldPage = old.pages[index] ?? page;
    const { hash, ink } = oldPage;
    // Another rounding of the pixels can change the last of the three digits.
    const rounding = 1.5 * 10 ** (Math.floor(Math.log10(ink)) - 2);
    const hasSameInk = Math.abs(ink - page.ink) <= (fresh.languages.includes('PCLm') ? PCLM_INK_NOISE * ink : rounding);
    if (hash === page.hash || !(hasSameInk || isResized) || isDrawnAsBefore) return page;
    unproven.push(index + 1);
    return isResized ? oldPage : { ...page, hash };
  });
  const lists = { settings: known(fresh.settings), derived: known(fresh.derived), metadata: known(fresh.metadata) };
  // The old decoders took much data that is invalid, so the old output may have been invalid too.
  const undecoded = fresh.undecoded && { ...fresh.undecoded, invalid: undefined };
  return { snapshot: { ...fresh, ...lists, pages, undecoded }, unproven };
}
