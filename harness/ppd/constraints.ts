import type { Constraint, Report, StatementTable } from './model.js';

export function readConstraints(ppd: StatementTable, report: Report): Constraint[] {
  const constraints: Constraint[] = [];
  for (const keyword of ['UIConstraints', 'NonUIConstraints', 'cupsUIConstraints']) {
    for (const statement of ppd.all(keyword)) {
      const terms: Constraint['terms'] = [];
      let surplus = false;
      for (const word of statement.value.trim().split(/\s+/)) {
        const last = terms.at(-1);
        if (word.startsWith('*')) terms.push({ option: word.slice(1), choice: '' });
        else if (last?.choice === '') last.choice = word;
        else surplus = true;
      }
      const usable = terms.length >= (keyword === 'cupsUIConstraints' ? 1 : 2);
      if (surplus || !usable) {
        report(statement, usable ? 'warning' : 'error', `*${keyword} needs the form "*Option Choice *Option Choice"`);
      }
      const { option: resolver, file, line } = statement;
      if (usable) constraints.push({ terms: terms.map(withCustom), resolver, file, line });
    }
  }
  return constraints;
}

/** Describes a constraint, as in `Duplex with Duplexer=False`. */
export function constraintText({ terms }: Constraint): string {
  return terms.map(({ option, choice }) => (choice ? `${option}=${choice}` : option)).join(' with ');
}

/** `*CustomPageSize True` means the Custom choice of PageSize. */
function withCustom(term: Constraint['terms'][number]): Constraint['terms'][number] {
  const custom = /^custom/i.test(term.option) && /^true$/i.test(term.choice);
  return custom ? { option: term.option.slice('Custom'.length), choice: 'Custom' } : term;
}
