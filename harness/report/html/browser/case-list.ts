import type { CaseData, ReportData } from './data.js';
import { badge, element, plural, quiet, section } from './elements.js';
import { casesAt, linkTo, type Place } from './place.js';

// Thousands of rows would make every keystroke slow.
const BATCH = 100;

export function caseList(data: ReportData, start: Place, cameFrom?: string): HTMLElement {
  const place = { ...start };
  const list = element('ul', { className: 'rows cases' });
  const tally = element('span', { className: 'quiet', role: 'status' });
  const more = element('button', { className: 'more' }, 'Show more');
  let cases = casesAt(data, place);

  const showUpTo = (count: number) => {
    for (const each of cases.slice(list.children.length, count)) list.append(caseRow(data, each, place));
    tally.textContent = `${cases.length.toLocaleString('en')} of ${plural(data.cases.length, 'case')}`;
    more.hidden = cases.length <= count;
  };
  const linkAt = (index: number) => list.children[index]?.querySelector('a');
  const narrow = (change: Place) => {
    history.replaceState(null, '', linkTo(Object.assign(place, change)));
    cases = casesAt(data, place);
    list.replaceChildren();
    showUpTo(BATCH);
  };
  more.onclick = () => {
    const shown = list.children.length;
    showUpTo(shown + BATCH);
    linkAt(shown)?.focus();
  };

  const left = cases.findIndex(({ title }) => title === cameFrom);
  showUpTo(Math.max(left, 0) + BATCH);
  linkAt(place.cause ? Math.max(left, 0) : left)?.setAttribute('data-start', '');
  const cause = place.cause ? data.causes[Number(place.cause)] : undefined;
  return section(
    'Cases',
    element('div', { className: 'bar' }, searchBox(place, narrow), kindFilter(data, place, narrow), tally),
    cause && element('p', {}, quiet('Of the cause: '), cause.title, ' ', element('a', { href: '#' }, 'Show all cases')),
    element('div', { className: 'card' }, list, more),
  );
}

function searchBox(place: Place, narrow: (change: Place) => void): HTMLElement {
  const box = element('input', {
    id: 'search',
    type: 'search',
    ariaLabel: 'Search',
    placeholder: 'Search PPDs, filters and messages  ( / )',
    value: place.search ?? '',
  });
  box.oninput = () => narrow({ search: box.value });
  return box;
}

function kindFilter(data: ReportData, place: Place, narrow: (change: Place) => void): HTMLElement {
  const options = data.kinds.flatMap(({ text }) => {
    const count = data.cases.filter(({ kind }) => kind === text).length;
    const label = `${text} (${count.toLocaleString('en')})`;
    const selected = text === place.kind;
    return count > 0 || selected ? [element('option', { value: text, selected }, label)] : [];
  });
  const select = element(
    'select',
    { ariaLabel: data.comparison ? 'Verdict' : 'Status' },
    element('option', { value: '' }, data.comparison ? 'Every verdict' : 'Every status'),
    ...options,
  );
  select.onchange = () => narrow({ kind: select.value });
  return select;
}

function caseRow(data: ReportData, { kind, title, words }: CaseData, place: Place): HTMLElement {
  const href = linkTo({ ...place, case: title });
  const link = element('a', { href }, badge(data, kind), element('span', {}, title), quiet(words[0] ?? ''));
  return element('li', {}, link);
}
