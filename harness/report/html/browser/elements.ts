import type { ReportData, TableRow } from './data.js';

export type Child = Node | string | false | undefined;

/** Strings become text nodes, so nothing in them is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return element('section', { ariaLabel: title }, element('h2', {}, title), ...children);
}

export function badge({ kinds }: ReportData, kind: string): HTMLElement {
  return element('span', { className: `badge ${kinds.find(({ text }) => text === kind)?.tone ?? 'calm'}` }, kind);
}

export function quiet(text: string): HTMLElement {
  return element('span', { className: 'quiet' }, text);
}

export function table(headings: string[], rows: TableRow[]): HTMLElement {
  const cells = (row: TableRow) => row.map((text) => element('td', {}, text ?? quiet('(absent)')));
  return element(
    'table',
    { className: 'card' },
    headings.length > 0 && element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text))),
    ...rows.map((row) => element('tr', {}, ...cells(row))),
  );
}

/** Buttons of which one is pressed. */
export function choice<Name extends string>(
  label: string,
  names: readonly Name[],
  chosen: Name,
  choose: (name: Name) => void,
): HTMLElement {
  const buttons = names.map((name) => element('button', { ariaPressed: String(name === chosen) }, name));
  names.forEach((name, index) =>
    buttons[index]?.addEventListener('click', () => {
      buttons.forEach((button, other) => (button.ariaPressed = String(other === index)));
      choose(name);
    }),
  );
  return element('div', { className: 'choice', role: 'group', ariaLabel: label }, ...buttons);
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
