import type { CaseData, ReportData, TableRow } from './data.js';
import { badge, element, quiet, section, table } from './elements.js';
import { logView } from './log-view.js';
import { pagesView } from './pages-view.js';
import { casesAt, linkTo, type Route } from './route.js';

export function caseView(data: ReportData, route: Route): HTMLElement[] {
  const shown = data.cases.find(({ title }) => title === route.case);
  const heading = element('h2', { className: 'case', tabIndex: -1 });
  heading.setAttribute('data-start', '');
  if (!shown) {
    heading.append(`This report has no case ${route.case ?? ''}`);
    return [navigation(data, route), heading];
  }
  heading.append(badge(data, shown.kind), ' ', shown.title);
  const { words, filters, filtersBefore, stage, findings = [], unjudged = [], evidence } = shown;
  const { before, after } = evidence?.logs ?? {};
  const checks = findings.map(({ check, message, expected, seen }) => [check, message, textOf(expected), textOf(seen)]);
  const notJudged = unjudged.map(({ check, why }) => [check, why]);
  const parts = [
    navigation(data, route),
    heading,
    words.length > 0 && element('ul', { className: 'words' }, ...words.map((text) => element('li', {}, text))),
    section(
      'Pipeline',
      filtersBefore && pipeline(filtersBefore, filters.includes(stage ?? '') ? undefined : stage, 'Before'),
      pipeline(filters, stage, filtersBefore && 'After', data.comparison ? undefined : ' differs first'),
    ),
    tableSection('Findings', ['Check', 'Finding', 'Expected', 'Seen'], checks),
    tableSection('Not judged', ['Check', 'Why'], notJudged),
    tableSection('Settings', ['Setting', 'Before', 'After'], shown.settings),
    tableSection('Metadata', ['Entry', 'Before', 'After'], shown.metadata),
    evidence?.pages.length && pagesView(evidence.pages, data.comparison || evidence.pages.some((page) => page.before)),
    (before ?? after) &&
      section(
        'Log',
        before && logView('Log before', before),
        after && logView(data.comparison ? 'Log after' : 'Log of the job', after),
      ),
    rerunSection(shown),
    tableSection('Details', [], shown.facts),
  ];
  return parts.filter((part) => part instanceof HTMLElement);
}

function navigation(data: ReportData, route: Route): HTMLElement {
  const cases = casesAt(data, route);
  const index = cases.findIndex(({ title }) => title === route.case);
  const link = (id: string, text: string, key: string, to?: CaseData) =>
    element('a', { id, href: linkTo({ ...route, case: to?.title }) }, text, ' ', element('kbd', {}, key));
  const [previous, next] = index < 0 ? [] : [cases[index - 1], cases[index + 1]];
  return element(
    'nav',
    { className: 'bar' },
    link('back', '← Overview', 'Esc'),
    index >= 0 && quiet(`${(index + 1).toLocaleString('en')} of ${cases.length.toLocaleString('en')}`),
    previous && link('previous', 'Previous', 'k', previous),
    next && link('next', 'Next', 'j', next),
  );
}

function pipeline(filters: string[], stage?: string, side?: string, mark = ' at fault'): HTMLElement {
  const names = [...(stage === 'PPD' ? ['PPD'] : []), ...(filters.length > 0 ? filters : ['a raw queue'])];
  const steps = names.map((name) => {
    const step = name === stage ? element('mark', {}, name, element('small', {}, mark)) : name;
    return element('li', {}, element('code', {}, step));
  });
  return element('div', { className: 'bar' }, side && quiet(side), element('ol', { className: 'pipeline' }, ...steps));
}

function tableSection(title: string, headings: string[], rows: TableRow[] = []): HTMLElement | undefined {
  return rows.length > 0 ? section(title, table(headings, rows)) : undefined;
}

function rerunSection({ rerun }: CaseData): HTMLElement {
  const command = element('pre', {}, rerun);
  const copy = element('button', { ariaLive: 'polite' }, 'Copy');
  const copyCommand = async () => {
    await navigator.clipboard.writeText(rerun);
    copy.textContent = 'Copied';
  };
  // There is no clipboard for a page that is served over plain HTTP.
  copy.onclick = () => void copyCommand().catch(() => getSelection()?.selectAllChildren(command));
  return section('Rerun', element('div', { className: 'card command' }, command, copy));
}

function textOf(value: unknown = ''): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
