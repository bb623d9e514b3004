import { caseView } from './case-view.js';
import type { ReportData } from './data.js';
import { choice, element } from './elements.js';
import { overview } from './overview.js';
import { currentRoute } from './route.js';

const THEMES = ['Auto', 'Light', 'Dark'] as const;
const SHORTCUTS: Record<string, string> = { '/': 'search', j: 'next', k: 'previous', Escape: 'back' };

const data = JSON.parse(document.getElementById('data')?.textContent ?? '') as ReportData;
const main = element('main');
let lastCase: string | undefined;

document.body.append(header(), main);
show();
addEventListener('hashchange', () => {
  show();
  // The element that had the focus is gone.
  main.querySelector<HTMLElement>('[data-start]')?.focus();
});
addEventListener('keydown', followShortcut);

function show(): void {
  const route = currentRoute();
  main.replaceChildren(...(route.case ? caseView(data, route) : overview(data, route, lastCase)));
  document.title = `${route.case ?? data.title} · ppdproof`;
  lastCase = route.case;
  scrollTo(0, 0);
}

function header(): HTMLElement {
  const { title, summary, outcome, comparison } = data;
  const setTheme = (theme: string) => (document.documentElement.className = theme.toLowerCase());
  return element(
    'header',
    {},
    element(
      'div',
      {},
      element('a', { href: '#', className: 'quiet' }, `ppdproof ${comparison ? 'compare' : 'run'}`),
      element('h1', {}, title, ' ', element('span', { className: `badge ${outcome.tone}` }, outcome.text)),
      element('p', { className: 'quiet' }, summary),
    ),
    choice('Theme', THEMES, 'Auto', setTheme),
  );
}

function followShortcut(event: KeyboardEvent): void {
  const typing = event.target instanceof HTMLElement && event.target.matches('input[type=search], select');
  const target = document.getElementById(SHORTCUTS[event.key] ?? '');
  if (!target || typing || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  target.focus();
  target.click();
}
