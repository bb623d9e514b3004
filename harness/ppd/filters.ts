import type { Filter, Report, StatementTable } from './model.js';

const FORMS = [
  { keyword: 'cupsFilter', types: 1, form: 'type cost program' },
  { keyword: 'cupsFilter2', types: 2, form: 'type type cost program' },
  { keyword: 'cupsPreFilter', types: 1, form: 'type cost program' },
] as const;

export function readFilters(ppd: StatementTable, report: Report): Filter[] {
  return FORMS.flatMap(({ keyword, types, form }) =>
    ppd.all(keyword).flatMap((statement): Filter[] => {
      const words = statement.value.trim().split(/\s+/);
      const [source = '', destination] = words.slice(0, types);
      const cost = Number(words[types]);
      const command = words.slice(types + 1).join(' ');
      const program = command.replace(/^maxsize\(\d+\) ?/, '');
      if (program && Number.isInteger(cost)) {
        return [{ keyword, source, destination, cost, program, file: statement.file, line: statement.line }];
      }
      report(statement, 'error', `*${keyword} needs the form "${form}"`);
      return [];
    }),
  );
}

/** The filters that CUPS may run: it ignores every `*cupsFilter` if there is a `*cupsFilter2`. */
export function activeFilters({ filters }: { filters: readonly Filter[] }): Filter[] {
  const modern = filters.some(({ keyword }) => keyword === 'cupsFilter2');
  return filters.filter(({ keyword }) => !modern || keyword !== 'cupsFilter');
}
