import { loadPpd } from '../../corpus/load-ppd.js';
import { optionValue, parseJobOptions } from '../../model/job-options.js';
import { constraintText, Marks, SECTIONS, type Section } from '../../ppd/index.js';
import { SetupError } from '../../system/setup-error.js';
import { printable } from '../../system/text/printable.js';
import { EXIT } from '../interrupt.js';
import { reportParseErrors } from './problems.js';

export interface EmitFlags {
  json?: boolean;
  section?: Section;
  option?: string[];
}

export function emit(file: string, { json, section, option = [] }: EmitFlags): void {
  const ppd = loadPpd(file);
  reportParseErrors(ppd, file);
  const marks = new Marks(ppd);
  for (const [name, quoted] of Object.entries(parseJobOptions(option))) {
    const value = optionValue(quoted);
    for (const each of ppd.option(name)?.type === 'PickMany' ? value.split(',') : [value]) {
      const result = marks.mark(name, each);
      if (!result.marked) {
        throw new SetupError(`${file}: cannot mark ${name}=${each}: ${result.reason}. See \`ppdproof ppd show\`.`);
      }
    }
  }
  const conflicts = marks.conflicts();
  const code = (section ? [section] : SECTIONS).map((name) => [name, marks.emit(name)] as const);
  if (json) {
    const marked = marks.all.map(({ option, choice }) => ({ option: option.keyword, choice: choice.name }));
    const sections = Object.fromEntries(code.map(([name, bytes]) => [name, bytes.toString('latin1')]));
    console.log(JSON.stringify({ marked, conflicts, sections }, null, 2));
  } else process.stdout.write(Buffer.concat(code.map(([, bytes]) => bytes)));
  for (const each of conflicts)
    console.error(printable(`${each.file}:${each.line}: conflict: ${constraintText(each)}`));
  if (conflicts.length > 0) process.exitCode = EXIT.failed;
}
