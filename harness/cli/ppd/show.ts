import { loadPpd } from '../../corpus/load-ppd.js';
import { activeFilters, choicesByText, type Option, type Ppd } from '../../ppd/index.js';
import { printable } from '../../system/text/printable.js';
import { reportParseErrors } from './problems.js';

export interface ShowFlags {
  json?: boolean;
  sort?: boolean;
  language?: string;
}

export function show(file: string, flags: ShowFlags): void {
  const ppd = loadPpd(file);
  reportParseErrors(ppd, file);
  const summary = summaryOf(ppd, flags);
  console.log(flags.json ? JSON.stringify(summary, null, 2) : linesOf(summary).map(printable).join('\n'));
}

function summaryOf(ppd: Ppd, { sort, language }: ShowFlags) {
  const textOf = (own: string, keyword: string, choice?: string) =>
    (language && ppd.text(language, keyword, choice)) || own;
  const shown = (option: Option): Option => {
    const choices = option.choices.map((each) => ({ ...each, text: textOf(each.text, option.keyword, each.name) }));
    const text = textOf(option.text, option.keyword);
    return { ...option, text, choices: sort ? choicesByText({ ...option, choices }) : choices };
  };
  return {
    manufacturer: ppd.value('Manufacturer'),
    model: ppd.value('ModelName'),
    nickname: ppd.value('NickName'),
    color: ppd.value('ColorDevice') === 'True',
    filters: activeFilters(ppd),
    groups: ppd.groups.map(({ name, text }) => ({ name, text: textOf(text, name) })),
    options: ppd.options.map(shown),
    papers: ppd.papers,
    customPaper: ppd.customPaper,
    constraints: ppd.constraints,
    problems: ppd.problems,
  };
}

function linesOf(summary: ReturnType<typeof summaryOf>): string[] {
  const { filters, groups, options, papers, customPaper: custom } = summary;
  const lines = [
    `${summary.nickname ?? summary.model ?? 'No name'} (${summary.color ? 'colour' : 'monochrome'})`,
    ...filters.map(({ source, program }) => `Filter: ${program}, from ${source}`),
    `Constraints: ${summary.constraints.length}`,
  ];
  for (const { name, text } of groups) {
    lines.push('', text);
    for (const option of options.filter(({ group }) => group === name)) {
      lines.push(`  ${labelled(option.keyword, option.text)}${option.subgroup && `, in ${option.subgroup}`}`);
      for (const choice of option.choices) {
        const isDefault = choice.name.toLowerCase() === option.defaultChoice.toLowerCase();
        lines.push(`    ${isDefault ? '*' : ' '} ${labelled(choice.name, choice.text)}`);
      }
    }
  }
  if (papers.length > 0 || custom) lines.push('', 'Papers, in points');
  for (const { name, width, height, imageable } of papers) {
    lines.push(`  ${name}: ${width} × ${height}${imageable ? `, imageable ${imageable.join(' ')}` : ''}`);
  }
  if (custom)
    lines.push(`  Custom: ${custom.minWidth} × ${custom.minHeight} to ${custom.maxWidth} × ${custom.maxHeight}`);
  return lines;
}

function labelled(name: string, text: string): string {
  return name === text ? name : `${name} (${text})`;
}
