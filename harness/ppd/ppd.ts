import { readConstraints } from './constraints.js';
import type { Decode } from './encoding.js';
import { readFilters } from './filters.js';
import type {
  Constraint,
  CustomPaperRange,
  Filter,
  Group,
  Option,
  Paper,
  Problem,
  Report,
  Statement,
} from './model.js';
import { readOptions } from './options.js';
import { readCustomRange, readPapers } from './papers.js';

/** A PPD as `parsePpd` read it: the table of statements, and the model built on it. */
export class Ppd {
  /** In file order. */
  readonly options: readonly Option[];
  readonly groups: readonly Group[];
  readonly constraints: readonly Constraint[];
  readonly filters: readonly Filter[];
  readonly papers: readonly Paper[];
  /** Absent if the printer takes no custom size. */
  readonly customPaper: CustomPaperRange | undefined;
  readonly #byKeyword = new Map<string, Statement[]>();
  readonly #options = new Map<string, Option>();

  constructor(
    readonly statements: readonly Statement[],
    readonly problems: readonly Problem[],
    report: Report,
    decode: Decode,
  ) {
    for (const statement of statements) {
      const others = this.#byKeyword.get(statement.keyword);
      if (others) others.push(statement);
      else this.#byKeyword.set(statement.keyword, [statement]);
    }
    ({ options: this.options, groups: this.groups } = readOptions(statements, report, decode));
    for (const option of this.options.toReversed()) this.#options.set(option.keyword.toLowerCase(), option);
    this.constraints = readConstraints(this, report);
    this.filters = readFilters(this, report);
    this.papers = readPapers(this, report);
    this.customPaper = readCustomRange(this);
  }

  /** Every statement of a main keyword, which is given without its `*`. */
  all(keyword: string): readonly Statement[] {
    return this.#byKeyword.get(keyword) ?? [];
  }

  /** The first statement of a keyword, or the first with that option. */
  find(keyword: string, option?: string): Statement | undefined {
    return this.all(keyword).find((statement) => option === undefined || statement.option === option);
  }

  value(keyword: string, option?: string): string | undefined {
    return this.find(keyword, option)?.value;
  }

  /** A UI option, in any letter case. */
  option(keyword: string): Option | undefined {
    return this.#options.get(keyword.toLowerCase());
  }

  /** The text of an option or group, or of a choice, in a language such as `de` or `pt_BR`; failing that, the file's own. */
  text(language: string, keyword: string, choice?: string): string | undefined {
    for (const prefix of [language, language.replace(/[_-].*/, '')]) {
      const found =
        choice === undefined ? this.find(`${prefix}.Translation`, keyword) : this.find(`${prefix}.${keyword}`, choice);
      if (found?.translation) return found.translation;
    }
    const option = this.option(keyword);
    if (choice !== undefined) return option?.choices.find(({ name }) => name === choice)?.text;
    return (option ?? this.groups.find(({ name }) => name === keyword))?.text;
  }
}
