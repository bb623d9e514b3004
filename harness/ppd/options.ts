import { unhex, type Decode } from './encoding.js';
import type { Group, Option, Report, Statement } from './model.js';
import { readOrder } from './sections.js';

const TYPES: Option['type'][] = ['PickOne', 'PickMany', 'Boolean'];
const CUSTOM_NAME = /^custom(\.|$)/i;

/** Follows CUPS where the specification is silent or a file violates it. */
export function readOptions(statements: readonly Statement[], report: Report, decode: Decode) {
  const options: Option[] = [];
  const groups: Group[] = [];
  const groupsByPath = new Map<string, Group>();
  const optionsByPath = new Map<string, Option>();
  const byName = new Map<string, Option>();
  const earlyDefaults = new Map<string, string>();
  const customs = new Map<string, Statement>();
  let group: Group | undefined;
  let subgroup: Group | undefined;
  let open: { option: Option; statement: Statement } | undefined;

  function groupOf(label: string, parent?: Group): Group {
    const [name = '', ...rest] = label.split('/');
    const path = parent ? `${parent.name}/${name}` : name;
    let found = groupsByPath.get(path);
    if (!found) {
      found = { name, text: decode(unhex(rest.join('/') || name)), options: [], subgroups: [] };
      groupsByPath.set(path, found);
      (parent?.subgroups ?? groups).push(found);
    }
    return found;
  }

  function openOption(statement: Statement): Option {
    const jcl = statement.keyword === 'JCLOpenUI';
    const keyword = statement.option.replace(/^\*/, '');
    const parentGroup = jcl ? groupOf('JCL') : (group ?? groupOf('General'));
    const parentSubgroup = jcl ? undefined : subgroup;
    const type = TYPES.find((each) => each === statement.value);
    if (!type) report(statement, 'warning', `*${keyword} is not ${TYPES.join(', ')}: it is read as PickOne`);
    let option = optionsByPath.get(`${parentGroup.name}/${keyword}`);
    if (!option) {
      option = {
        keyword,
        text: keyword,
        type: 'PickOne',
        choices: [],
        defaultChoice: '',
        group: parentGroup.name,
        subgroup: parentSubgroup?.name ?? '',
        installable: parentGroup.name.toLowerCase() === 'installableoptions',
        section: 'AnySetup',
        order: 0,
        file: statement.file,
        line: statement.line,
      };
      optionsByPath.set(`${parentGroup.name}/${keyword}`, option);
      if (!byName.has(keyword.toLowerCase())) byName.set(keyword.toLowerCase(), option);
      options.push(option);
      (parentSubgroup ?? parentGroup).options.push(option);
    }
    option.text = statement.translation || keyword;
    option.type = type ?? 'PickOne';
    option.section = jcl ? 'JCLSetup' : 'AnySetup';
    option.defaultChoice = earlyDefaults.get(keyword) ?? option.defaultChoice;
    const custom = customs.get(keyword === 'PageRegion' ? 'pagesize' : keyword.toLowerCase());
    if (custom) addCustom(option, custom);
    // CUPS ends the open group at a JCL option.
    if (jcl) group = subgroup = undefined;
    return option;
  }

  const reportUnclosed = () => open && report(open.statement, 'warning', `*${open.option.keyword} has no *CloseUI`);

  for (const statement of statements) {
    const { keyword, value } = statement;
    if (keyword === open?.option.keyword && statement.option && !keyword.startsWith('Default')) {
      const name = plainChoiceName(statement.option);
      const text = statement.translation || statement.option;
      open.option.choices.push({ name, text, code: codeOf(open.option, statement) });
    } else if (keyword === 'OpenUI' || keyword === 'JCLOpenUI') {
      reportUnclosed();
      open = { option: openOption(statement), statement };
    } else if (keyword === 'CloseUI' || keyword === 'JCLCloseUI') {
      if (open?.statement.keyword !== keyword.replace('Close', 'Open')) {
        report(statement, 'warning', `*${keyword} closes ${open ? `a *${open.statement.keyword}` : 'nothing'}`);
      }
      open = undefined;
    } else if (keyword === 'OpenGroup') {
      if (group) report(statement, 'warning', `the group ${group.name} is still open`);
      group = groupOf(statement.raw);
      subgroup = undefined;
    } else if (keyword === 'CloseGroup') group = subgroup = undefined;
    else if (keyword === 'OpenSubGroup') subgroup = groupOf(statement.raw, group ?? groupOf('General'));
    else if (keyword === 'CloseSubGroup') subgroup = undefined;
    else if (keyword === 'OrderDependency') setOrder(open?.option, statement, report);
    else if (keyword.startsWith('Default')) {
      const name = keyword.slice('Default'.length);
      const choice = value.split('/', 1)[0] ?? '';
      const option = open?.option.keyword === name ? open.option : byName.get(name.toLowerCase());
      if (option) option.defaultChoice = choice;
      if (!earlyDefaults.has(name)) earlyDefaults.set(name, choice);
    } else if (keyword.startsWith('Custom') && statement.option === 'True') {
      const name = keyword.slice('Custom'.length).toLowerCase();
      if (!customs.has(name)) customs.set(name, statement);
      for (const each of open ? [] : name === 'pagesize' ? [name, 'pageregion'] : [name]) {
        const option = byName.get(each);
        if (option) addCustom(option, statement);
      }
    }
  }
  reportUnclosed();
  for (const option of options) {
    const renamed = `_${option.defaultChoice}`;
    if (CUSTOM_NAME.test(option.defaultChoice) && findChoice(option, renamed)) option.defaultChoice = renamed;
  }
  return { options, groups };
}

export function findChoice(option: Option, name: string) {
  const wanted = name.toLowerCase();
  return option.choices.find((choice) => choice.name.toLowerCase() === wanted);
}

/** The choices as a person would list them: by text, with numbers in numeric order. */
export function choicesByText(option: Option) {
  const { compare } = new Intl.Collator('en', { numeric: true });
  return option.choices.toSorted((a, b) => compare(a.text, b.text));
}

/** The name `Custom` is reserved for the choice that takes parameters. */
export function plainChoiceName(name: string): string {
  return CUSTOM_NAME.test(name) ? `_${name}` : name;
}

export function isPaperOption(keyword: string): boolean {
  return /^Page(Size|Region)$/i.test(keyword);
}

function codeOf(option: Option, { raw }: Statement): string {
  return option.section === 'JCLSetup' ? unhex(raw) : raw;
}

function addCustom(option: Option, statement: Statement): void {
  const custom = { name: 'Custom', text: statement.translation || 'Custom', code: codeOf(option, statement) };
  const known = option.choices.findLast(({ name }) => name === 'Custom');
  if (known) Object.assign(known, custom);
  else option.choices.push(custom);
}

function setOrder(option: Option | undefined, statement: Statement, report: Report): void {
  const place = readOrder(statement.value);
  if (!place) report(statement, 'error', '*OrderDependency needs a number, a section and a keyword');
  else if (option) [option.order, option.section] = [place.order, place.section];
}
