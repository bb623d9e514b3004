import type { Constraint, Mark } from './model.js';
import { isPaperOption } from './options.js';
import type { Ppd } from './ppd.js';

/** The constraints whose every term holds. Files state most constraints both ways round, and these count once. */
export function findConflicts(ppd: Ppd, marks: readonly Mark[]): Constraint[] {
  const marked = new Map<string, string[]>();
  for (const { option, choice } of marks) {
    const keyword = option.keyword.toLowerCase();
    marked.set(keyword, [...(marked.get(keyword) ?? []), choice.name.toLowerCase()]);
  }
  const paper = marked.get('pagesize') ?? marked.get('pageregion') ?? [];
  const holds = ({ option, choice }: Constraint['terms'][number]) => {
    const names = marked.get(option.toLowerCase()) ?? [];
    if (!choice) return names.some((name) => !['none', 'off', 'false'].includes(name));
    const wanted = choice.toLowerCase();
    if (!isPaperOption(option)) return names.includes(wanted);
    // PageSize and PageRegion are two ways to ask for one paper.
    return paper.includes(wanted) && ppd.option(option)?.choices.some(({ name }) => name.toLowerCase() === wanted);
  };
  const broken = new Map<string, Constraint>();
  for (const constraint of ppd.constraints) {
    if (!constraint.terms.every(holds)) continue;
    const key = constraint.terms.map(({ option, choice }) => `${option} ${choice}`.toLowerCase()).sort();
    if (!broken.has(key.join())) broken.set(key.join(), constraint);
  }
  return [...broken.values()];
}
