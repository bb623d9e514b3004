import type { ImageFile, PageImages } from './data.js';
import { choice, element, quiet, section } from './elements.js';

const MODES = ['Side by side', 'Slider', 'Diff'] as const;
const SIZES = ['Fit', 'Full size'] as const;

// Kept between cases, so that a reader can step through a cause in one view.
let mode: (typeof MODES)[number] = 'Side by side';
let size: (typeof SIZES)[number] = 'Fit';

export function pagesView(pages: PageImages[], comparison: boolean): HTMLElement {
  const body = element('div');
  const draw = () => body.replaceChildren(...pages.flatMap((page) => [...zoomView(page), pageView(page, comparison)]));
  const modes = choice('View', MODES, mode, (chosen) => {
    mode = chosen;
    draw();
  });
  const sizes = choice('Size', SIZES, size, (chosen) => {
    size = chosen;
    draw();
  });
  draw();
  return section('Pages', element('div', { className: 'bar' }, comparison && modes, sizes), body);
}

function zoomView({ number, zoom }: PageImages): HTMLElement[] {
  if (!zoom) return [];
  const parts = (['before', 'after', 'diff'] as const).flatMap((side) => {
    const image = zoom[side];
    return image ? [figure(side, element('img', { src: image.path, alt: `Page ${number} enlarged, ${side}` }))] : [];
  });
  const title = `Page ${number} enlarged, ${zoom.x.toFixed(0)} mm from the left and ${zoom.y.toFixed(0)} mm from the top`;
  return [element('p', { className: 'quiet' }, title), element('div', { className: 'card sheets zoom' }, ...parts)];
}

function pageView(page: PageImages, comparison: boolean): HTMLElement {
  const full = size === 'Full size';
  const className = `card sheets${full ? ' full' : ''}`;
  return element('div', { className, tabIndex: full ? 0 : -1 }, ...figures(page, comparison));
}

function figures({ number, before, after, diff }: PageImages, comparison: boolean): HTMLElement[] {
  const name = `Page ${number}`;
  // One scale for both sides, so that another paper size shows.
  const widest = Math.max(...[before, after].map((side) => (side ? inches(side) : 0)));
  const sheet = (caption: string, image?: ImageFile, scale = widest) =>
    figure(caption, image ? picture(image, caption, scale) : element('p', {}, quiet('No picture of this page')));
  if (!comparison) return [sheet(name, after)];
  if (mode === 'Diff' && diff) return [sheet(`${name}, where it differs`, diff, inches(diff))];
  if (mode === 'Slider' && before && after) return [slider(name, before, after, widest)];
  return [sheet(`${name} before`, before), sheet(`${name} after`, after)];
}

function slider(name: string, before: ImageFile, after: ImageFile, widest: number): HTMLElement {
  const layers = [picture(after, `${name} after`, widest), picture(before, `${name} before`, widest)];
  const stack = element('div', { className: 'slider' }, ...layers.map((layer) => element('div', {}, layer)));
  const range = element('input', { type: 'range', value: '50', ariaLabel: `${name}: how much of before is shown` });
  range.oninput = () => stack.style.setProperty('--split', `${range.value}%`);
  stack.append(range);
  return figure(`${name}: before on the left, after on the right`, stack);
}

function figure(caption: string, content: HTMLElement): HTMLElement {
  return element('figure', {}, element('figcaption', { className: 'quiet' }, caption), content);
}

function picture(image: ImageFile, alt: string, widest: number): HTMLElement {
  const node = element('img', { src: image.path, alt, width: image.width, height: image.height });
  if (size === 'Fit') node.style.width = `${(100 * inches(image)) / widest}%`;
  return node;
}

function inches({ width, dpi }: ImageFile): number {
  return width / dpi;
}
