import { readCustomSize, readCustomValues } from './custom.js';
import { codeOf, inOrder, withCustomOrder, withPaperCode } from './emit.js';
import type { Choice, Constraint, CustomValues, Mark, OrderSection } from './model.js';
import { findChoice, isPaperOption } from './options.js';
import type { Ppd } from './ppd.js';
import { ORDER_SECTIONS, type Section } from './sections.js';

export type MarkResult = { marked: true } | { marked: false; reason: string };

/** The choices of one job. It starts with the PPD's defaults, and leaves the PPD as it is. */
export class Marks {
  #marks: Mark[] = [];
  readonly #emitted = new Set<Choice>();

  constructor(readonly ppd: Ppd) {
    this.markDefaults();
  }

  get all(): readonly Mark[] {
    return this.#marks;
  }

  markDefaults(): void {
    this.#marks = [];
    this.#emitted.clear();
    // The order counts, since the last of InputSlot and ManualFeed wins.
    for (const { name } of this.ppd.groups) {
      for (const { keyword, defaultChoice, group } of this.ppd.options) {
        if (group === name && keyword !== 'PageRegion') this.mark(keyword, defaultChoice);
      }
    }
  }

  /** Marks a choice by name, `Custom.VALUE` or `{Name=VALUE …}`, in any letter case. On failure nothing changes. */
  mark(keyword: string, value: string): MarkResult {
    const option = this.ppd.option(keyword);
    if (!option) return { marked: false, reason: `there is no option ${keyword}` };
    const custom = /^(custom\.|\{)/i.test(value);
    const choice = findChoice(option, custom ? 'Custom' : value) ?? findChoice(option, `_${value}`);
    if (!choice) {
      const names = option.choices.map(({ name }) => name).join(', ');
      return { marked: false, reason: `${option.keyword} has no choice ${value}, only ${names}` };
    }
    let values: CustomValues | string = new Map();
    if (custom) {
      values = isPaperOption(option.keyword)
        ? readCustomSize(this.ppd, value)
        : readCustomValues(this.ppd, option.keyword, value);
    }
    if (typeof values === 'string') return { marked: false, reason: values };
    const mark = { option, choice, values };
    this.#marks = [...this.#marks.filter((earlier) => !replaces(mark, earlier)), mark];
    this.#emitted.delete(choice);
    for (const paperOption of isPaperOption(option.keyword) ? ['PageSize', 'PageRegion'] : []) {
      for (const each of this.ppd.option(paperOption)?.choices ?? []) this.#emitted.delete(each);
    }
    return { marked: true };
  }

  /** The marked choice of an option; of a PickMany option, the first. */
  choice(keyword: string): Choice | undefined {
    const wanted = this.ppd.option(keyword);
    return this.#marks.find(({ option }) => option === wanted)?.choice;
  }

  conflicts(): Constraint[] {
    return findConflicts(this.ppd, this.#marks);
  }

  /** The code of a section that has not been emitted since it was marked. AnySetup goes with both set-up sections. */
  emit(section: Section): Buffer {
    const due = this.#marksOf(ORDER_SECTIONS[section]).filter(({ choice }) => !this.#emitted.has(choice));
    for (const { choice } of due) this.#emitted.add(choice);
    return codeOf(this.ppd, due);
  }

  /** The marked code of exactly one `*OrderDependency` section, emitted or not, as libcups gives it. */
  code(section: OrderSection): Buffer {
    return codeOf(this.ppd, this.#marksOf([section]));
  }

  #marksOf(sections: readonly OrderSection[]): Mark[] {
    const marks = withPaperCode(this.ppd, this.#marks).map((mark) => withCustomOrder(this.ppd, mark));
    return inOrder(marks.filter(({ option }) => sections.includes(option.section)));
  }
}

function replaces({ option, choice }: Mark, earlier: Mark): boolean {
  if (option.type === 'PickMany') return earlier.choice === choice;
  const [keyword, other] = [option.keyword.toLowerCase(), earlier.option.keyword.toLowerCase()];
  return (
    earlier.option === option ||
    (isPaperOption(keyword) && isPaperOption(other)) ||
    (keyword === 'inputslot' && other === 'manualfeed') ||
    (keyword === 'manualfeed' && choice.name.toLowerCase() === 'true' && other === 'inputslot')
  );
}

/** The constraints whose every term holds. Files state most constraints both ways round, and these count once. */
function findConflicts(ppd: Ppd, marks: readonly Mark[]): Constraint[] {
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
