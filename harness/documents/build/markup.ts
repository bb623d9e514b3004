import type { PdfColour, PdfMark } from './marks.js';

// The parts of the DOM used here. TypeScript's "dom" library would add browser globals to every other file.
interface Element {
  readonly localName: string;
  readonly outerHTML: string;
  readonly childNodes: Iterable<Element>;
  readonly style: { cssText: string };
  readonly name: string;
  readonly type: string;
  readonly value: string;
  readonly checked: boolean;
  href: string;
  getAttribute(name: string): string | null;
  append(...nodes: Element[]): void;
}
declare const document: {
  readonly documentElement: Element;
  querySelectorAll(selector: string): Iterable<Element>;
  createElement(name: string): Element;
};
declare function getComputedStyle(
  element: Element,
): Record<'color' | 'backgroundColor' | 'borderTopColor' | 'borderTopWidth' | 'fontSize', string>;

/**
 * Runs in the page, so it can use nothing from outside itself. Finds the markup below, hides what the PDF object will
 * draw, and covers the element with a link to `markerUrl` + its index, for `takeMarkPositions` to find.
 *
 * | markup                              | becomes                                 |
 * | ----------------------------------- | --------------------------------------- |
 * | `<input name value>`                | a text field                            |
 * | `<input … data-appearance="none">`  | a text field with no appearance stream  |
 * | `<input name type="checkbox">`      | a checkbox                              |
 * | `<mark>`                            | a highlight in its background colour    |
 * | `<a href data-annotation="link">`   | a link that draws its own underline     |
 * | `data-annotation="square"`          | a square in place of the CSS border     |
 */
export function markUp(markerUrl: string): PdfMark[] {
  const points = (pixels: string) => parseFloat(pixels) * 0.75;
  const colourOf = (css: string): PdfColour => {
    const channels = /^rgba?\((\d+), (\d+), (\d+)/.exec(css);
    if (!channels) throw new Error(`Expected an sRGB colour, but got ${css}`);
    return channels.slice(1).map((channel) => Math.round(Number(channel) / 0.255) / 1000) as PdfColour;
  };

  return [...document.querySelectorAll('input[name], mark, [data-annotation]')].map((element, index): PdfMark => {
    const style = getComputedStyle(element);
    const colour = colourOf(style.color);
    const marker = document.createElement('a');
    marker.href = markerUrl + index;
    const coverBox = (hide: string) => {
      element.style.cssText += `; anchor-name: --mark-${index}; ${hide} !important`;
      marker.style.cssText = `all: initial; position: absolute; position-anchor: --mark-${index};
        inset: anchor(top) anchor(right) anchor(bottom) anchor(left); position-visibility: always`;
      document.documentElement.append(marker);
    };

    const kind = element.localName === 'input' ? `input ${element.type}` : element.getAttribute('data-annotation');
    switch (kind ?? 'highlight') {
      case 'input text':
        coverBox('visibility: hidden');
        return {
          kind: 'text',
          name: element.name,
          colour,
          value: element.value,
          fontSize: points(style.fontSize),
          bare: element.getAttribute('data-appearance') === 'none',
        };
      case 'input checkbox':
        coverBox('visibility: hidden');
        return { kind: 'checkbox', name: element.name, colour, checked: element.checked };
      case 'square': {
        const border = { colour: colourOf(style.borderTopColor), lineWidth: points(style.borderTopWidth) || 1 };
        coverBox('border-color: transparent');
        return { kind: 'square', ...border };
      }
      case 'highlight': {
        const background = colourOf(
          style.backgroundColor === 'rgba(0, 0, 0, 0)' ? 'rgb(255, 255, 0)' : style.backgroundColor,
        );
        element.style.cssText += '; background: none !important';
        // Around the text and not over it, to get a box for each line.
        marker.style.cssText = 'all: unset';
        marker.append(...element.childNodes);
        element.append(marker);
        return { kind: 'highlight', colour: background };
      }
      case 'link': {
        const url = element.href;
        if (!url) break;
        element.href = marker.href;
        element.style.cssText += '; text-decoration: none !important';
        return { kind: 'link', colour, url };
      }
    }
    throw new Error(
      `Expected a text or checkbox input, or data-annotation "link" (with an href), "highlight" or "square", but got ${element.outerHTML.slice(0, 80)}`,
    );
  });
}
