import { customOperands } from './custom.js';
import { findChoice, isPaperOption } from './options.js';
import type { Ppd } from './ppd.js';
import { readOrder } from './sections.js';
import type { Mark } from './model.js';

export function codeOf(ppd: Ppd, marks: readonly Mark[]): Buffer {
  return Buffer.from(marks.map((mark) => markCode(ppd, mark)).join(''), 'latin1');
}

/** The paper source decides whether the paper is asked for by PageSize, by PageRegion or not at all. */
export function withPaperCode(ppd: Ppd, marks: readonly Mark[]): readonly Mark[] {
  const paper = marks.find(({ option }) => isPaperOption(option.keyword));
  if (!paper) return marks;
  const choiceOf = (keyword: string) => marks.find(({ option }) => option === ppd.option(keyword))?.choice;
  const [slot, manual] = [choiceOf('InputSlot'), choiceOf('ManualFeed')];
  const rule = (name?: string) =>
    ppd.all('RequiresPageRegion').find(({ option }) => option.toLowerCase() === name?.toLowerCase());
  const needsRegion = (rule(slot?.name) ?? rule('All'))?.value.toLowerCase();
  const noSource = manual ? manual.name.toLowerCase() === 'false' && !slot?.code : !slot;
  const hasDriver = ppd.find('cupsFilter') !== undefined;
  const bySize = paper.choice.name === 'Custom' || noSource || (needsRegion === undefined && hasDriver);
  const others = marks.filter((mark) => mark !== paper);
  if (!bySize && needsRegion !== 'true') return others;
  const option = ppd.option(bySize ? 'PageSize' : 'PageRegion');
  const choice = option && findChoice(option, paper.choice.name);
  return option && choice ? [...others, { ...paper, option, choice }] : marks;
}

/** `*NonUIOrderDependency` can give a Custom choice its own order and section. */
export function withCustomOrder(ppd: Ppd, mark: Mark): Mark {
  if (mark.choice.name !== 'Custom') return mark;
  const place = ppd
    .all('NonUIOrderDependency')
    .map(({ value }) => readOrder(value))
    .find((each) => each?.target === `*Custom${mark.option.keyword} True`);
  return place ? { ...mark, option: { ...mark.option, order: place.order, section: place.section } } : mark;
}

/**
 * By `*OrderDependency`. The specification leaves ties open, but they decide which code wins, so they fall as in
 * libcups: sorted by keyword, and then by an exchange sort, which is not stable.
 */
export function inOrder(marks: readonly Mark[]): Mark[] {
  const rest = marks.toSorted(
    ({ option: a }, { option: b }) => Number(a.keyword > b.keyword) - Number(a.keyword < b.keyword),
  );
  const ordered: Mark[] = [];
  for (let least = rest.shift(); least; least = rest.shift()) {
    for (const [index, mark] of rest.entries()) {
      if (mark.option.order < least.option.order) [rest[index], least] = [least, mark];
    }
    ordered.push(least);
  }
  return ordered;
}

function markCode(ppd: Ppd, { option, choice, values }: Mark): string {
  if (option.section === 'ExitServer') return choice.code;
  const keyword = isPaperOption(option.keyword) ? 'PageSize' : option.keyword;
  const operands = choice.name === 'Custom' ? customOperands(ppd, keyword, values) : undefined;
  if (option.section === 'JCLSetup') {
    if (!operands) return choice.code;
    return choice.code.replace(/\\(\d+|.)/gs, (_, word: string) =>
      /\d/.test(word) ? plain(operands.get(Number(word)) ?? '') : word,
    );
  }
  const feature = operands ? `Custom${keyword} True` : `${option.keyword} ${choice.name}`;
  const stack = [...(operands?.values() ?? [])].map((value) => `${postScript(value)}\n`).join('');
  const code = choice.code === '' || choice.code.endsWith('\n') ? choice.code : `${choice.code}\n`;
  return `[{\n%%BeginFeature: *${feature}\n${stack}${code}%%EndFeature\n} stopped cleartomark\n`;
}

function plain(value: number | string): string {
  if (typeof value === 'string') return Buffer.from(value).toString('latin1');
  // As libcups prints it: in single precision, to twelve places, with a tie rounded to even.
  const single = Math.fround(value);
  const tie = /^(.*\.\d{11}[02468])50*$/.exec(single.toFixed(40))?.[1];
  return (tie ?? single.toFixed(12)).replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '');
}

function postScript(value: number | string): string {
  if (typeof value === 'number') return plain(value);
  const octal = (character: string) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `(${plain(value).replace(/[^ -~]|[()\\]/g, octal)})`;
}
