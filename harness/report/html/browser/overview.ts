import { caseList } from './case-list.js';
import type { ReportData } from './data.js';
import { badge, element, plural, quiet, section } from './elements.js';
import { linkTo, type Route } from './route.js';

const SHOWN_CAUSES = 25;
const PREVIEWED_ROWS = 3;

/** `cameFrom` is the case that the reader has just left. */
export function overview(data: ReportData, route: Route, cameFrom?: string): HTMLElement[] {
  const causes = data.causes.map((cause, index) => causeRow(data, cause, String(index), route));
  const rest = causes.splice(SHOWN_CAUSES);
  const more = element('summary', {}, plural(rest.length, 'more cause'));
  const nothing = data.comparison ? 'No case changed.' : 'No case failed.';
  const warnings = data.warnings.map((text) => element('p', {}, text));
  return [
    ...(warnings.length > 0 ? [section('Warnings', element('div', { className: 'card' }, ...warnings))] : []),
    section(
      'Causes',
      element(
        'div',
        { className: 'card' },
        causes.length > 0 ? element('ul', { className: 'rows' }, ...causes) : element('p', {}, quiet(nothing)),
        rest.length > 0 && element('details', {}, more, element('ul', { className: 'rows' }, ...rest)),
      ),
      ...data.lists.map(listing),
    ),
    caseList(data, route, cameFrom),
  ];
}

function causeRow(data: ReportData, cause: ReportData['causes'][number], id: string, route: Route): HTMLElement {
  const link = element(
    'a',
    { href: linkTo({ cause: id }), ariaCurrent: String(route.cause === id) },
    badge(data, cause.kind),
    element('span', {}, cause.title),
    element('span', {}, cause.note && element('code', {}, cause.note)),
    element('span', { className: 'count' }, plural(cause.cases, 'case')),
  );
  return element('li', {}, link);
}

function listing({ title, rows }: ReportData['lists'][number]): HTMLElement {
  const preview = rows.slice(0, PREVIEWED_ROWS).join(', ') + (rows.length > PREVIEWED_ROWS ? ', …' : '');
  return element(
    'details',
    { className: 'card listing' },
    element('summary', {}, `${title} (${rows.length.toLocaleString('en')}) `, quiet(preview)),
    element('pre', { tabIndex: 0 }, rows.join('\n')),
  );
}
