import type { CaseData, ReportData } from './data.js';
import { badge, element, plural, quiet, section } from './elements.js';
import { casesAt, linkTo, type Route } from './route.js';

// Thousands of rows would make every keystroke slow.
const BATCH = 100;

export function caseList(data: ReportData, start: Route, cameFrom?: string): HTMLElement {
  const route = { ...start };
  const list = element('ul', { className: 'rows cases' });
  const counter = element('span', { className: 'quiet', role: 'status' });
  const more = element('button', { className: 'more' }, 'Show more');
  let cases = casesAt(data, route);

  const showUpTo = (count: number) => {
    for (const each of cases.slice(list.children.length, count)) list.append(caseRow(data, each, route));
    counter.textContent = `${cases.length.toLocaleString('en')} of ${plural(data.cases.length, 'case')}`;
    more.hidden = cases.length <= count;
  };
  const linkAt = (index: number) => list.children[index]?.querySelector('a');
  const applyFilter = (change: Route) => {
    history.replaceState(null, '', linkTo(Object.assign(route, change)));
    cases = casesAt(data, route);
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
  linkAt(route.cause ? Math.max(left, 0) : left)?.setAttribute('data-start', '');
  const cause = route.cause ? data.causes[Number(route.cause)] : undefined;
  return section(
    'Cases',
    element('div', { className: 'bar' }, searchBox(route, applyFilter), kindFilter(data, route, applyFilter), counter),
    cause && element('p', {}, quiet('Of the cause: '), cause.title, ' ', element('a', { href: '#' }, 'Show all cases')),
    element('div', { className: 'card' }, list, more),
  );
}

function searchBox(route: Route, applyFilter: (change: Route) => void): HTMLElement {
  const box = element('input', {
    id: 'search',
    type: 'search',
    ariaLabel: 'Search',
    placeholder: 'Search PPDs, filters and messages  ( / )',
    value: route.search ?? '',
  });
  box.oninput = () => applyFilter({ search: box.value });
  return box;
}

function kindFilter(data: ReportData, route: Route, applyFilter: (change: Route) => void): HTMLElement {
  const options = data.kinds.flatMap(({ text }) => {
    const count = data.cases.filter(({ kind }) => kind === text).length;
    const label = `${text} (${count.toLocaleString('en')})`;
    const selected = text === route.kind;
    return count > 0 || selected ? [element('option', { value: text, selected }, label)] : [];
  });
  const select = element(
    'select',
    { ariaLabel: data.comparison ? 'Verdict' : 'Status' },
    element('option', { value: '' }, data.comparison ? 'Every verdict' : 'Every status'),
    ...options,
  );
  select.onchange = () => applyFilter({ kind: select.value });
  return select;
}

function caseRow(data: ReportData, { kind, title, words }: CaseData, route: Route): HTMLElement {
  const href = linkTo({ ...route, case: title });
  const link = element('a', { href }, badge(data, kind), element('span', {}, title), quiet(words[0] ?? ''));
  return element('li', {}, link);
}
