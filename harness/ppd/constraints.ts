import type { Constraint, Report } from './model.js';
import type { Ppd } from './ppd.js';

export function readConstraints(ppd: Ppd, report: Report): Constraint[] {
  const constraints: Constraint[] = [];
  for (const keyword of ['UIConstraints', 'NonUIConstraints', 'cupsUIConstraints']) {
    for (const statement of ppd.all(keyword)) {
      const terms: Constraint['terms'] = [];
      let readable = true;
      for (const word of statement.value.trim().split(/\s+/)) {
        const last = terms.at(-1);
        if (word.startsWith('*')) terms.push({ option: word.slice(1), choice: '' });
        else if (last?.choice === '') last.choice = word;
        else readable = false;
      }
      if (!readable || terms.length < (keyword === 'cupsUIConstraints' ? 1 : 2)) {
        report(statement, 'error', `*${keyword} needs the form "*Option Choice *Option Choice"`);
      } else
        constraints.push({
          terms: terms.map(withCustom),
          resolver: statement.option,
          file: statement.file,
          line: statement.line,
        });
    }
  }
  return constraints;
}

/** `*CustomPageSize True` means the Custom choice of PageSize. */
function withCustom(term: Constraint['terms'][number]): Constraint['terms'][number] {
  const custom = /^custom/i.test(term.option) && /^true$/i.test(term.choice);
  return custom ? { option: term.option.slice('Custom'.length), choice: 'Custom' } : term;
}
