import type { CDPSession, Page } from 'playwright-core';
import { SetupError } from '../../system/setup-error.js';

interface DomNode {
  readonly nodeId: number;
  readonly nodeType: number;
  readonly nodeValue: string;
  readonly pseudoType?: string;
  readonly children?: DomNode[];
  readonly pseudoElements?: DomNode[];
}

const TEXT_NODE = 3;
const GENERIC_FAMILY = /^(serif|sans-serif|monospace|cursive|fantasy|math|system-ui|ui-[a-z-]+)$/;

// Unstyled text computes to "Times New Roman", which the source did not ask for. The first layer loses to any rule.
const UNNAMED_DEFAULT = `document.head.insertAdjacentHTML('afterbegin', '<style>@layer { html { font-family: serif } }</style>')`;

/**
 * Fails unless all text is drawn in the first family of its `font-family`. It asks Chromium which fonts it really
 * used, and so also catches fontconfig's aliases and single glyphs borrowed from another font.
 */
export async function checkFonts(page: Page): Promise<void> {
  await page.evaluate(UNNAMED_DEFAULT);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('DOM.enable');
  await devtools.send('CSS.enable');
  const { root } = await devtools.send('DOM.getDocument', { depth: -1 });
  for (const { text, element } of textsIn(root)) {
    const { fonts } = await devtools.send('CSS.getPlatformFontsForNode', { nodeId: text.nodeId });
    if (fonts.length === 0) continue;
    const family = await firstFamily(devtools, element);
    if (GENERIC_FAMILY.test(family)) continue;
    const fallback = fonts.find((font) => !font.isCustomFont && font.familyName.toLowerCase() !== family.toLowerCase());
    if (fallback) {
      const sample = text.pseudoType ? `::${text.pseudoType}` : `"${text.nodeValue.trim().slice(0, 40)}"`;
      throw new SetupError(
        `the font "${family}" is not installed or lacks a glyph of ${sample}, and "${fallback.familyName}" would replace it. ` +
          'Install it (for DejaVu: "apt-get install fonts-dejavu-core") or name another.',
      );
    }
  }
}

function* textsIn(element: DomNode): Generator<{ text: DomNode; element: DomNode }> {
  for (const pseudo of element.pseudoElements ?? []) yield { text: pseudo, element: pseudo };
  for (const child of element.children ?? []) {
    if (child.nodeType === TEXT_NODE) yield { text: child, element };
    else yield* textsIn(child);
  }
}

async function firstFamily(devtools: CDPSession, { nodeId }: DomNode): Promise<string> {
  const { computedStyle } = await devtools.send('CSS.getComputedStyleForNode', { nodeId });
  const families = computedStyle.find(({ name }) => name === 'font-family')?.value ?? '';
  return /^"?([^",]*)/.exec(families)?.[1] ?? '';
}
