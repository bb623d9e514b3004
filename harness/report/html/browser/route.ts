import type { CaseData, ReportData } from './data.js';

/** The current view. It is stored in the URL, so links, reloads and the Back button all work. */
export interface Route {
  search?: string;
  kind?: string;
  cause?: string;
  /** A title, which unlike an index still means the same case in the next report. */
  case?: string;
}

export function currentRoute(): Route {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function linkTo(route: Route): string {
  const entries = Object.entries({ ...route }).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return `#${new URLSearchParams(entries).toString()}`;
}

export function casesAt({ cases }: ReportData, { search = '', kind, cause }: Route): CaseData[] {
  const terms = search.toLowerCase().split(/\s+/).filter(Boolean);
  return cases.filter(
    (each) =>
      (!kind || each.kind === kind) &&
      (!cause || String(each.cause) === cause) &&
      terms.every((term) => searchText(each).includes(term)),
  );
}

const searchTexts = new Map<CaseData, string>();

function searchText(each: CaseData): string {
  let text = searchTexts.get(each);
  if (text === undefined) {
    const { title, kind, stage, words, filters, settings, metadata, facts, findings = [] } = each;
    const found = findings.map(({ check, message }) => [check, message]);
    text = [title, kind, stage, words, filters, settings, metadata, facts, found].flat(2).join('\n').toLowerCase();
    searchTexts.set(each, text);
  }
  return text;
}
