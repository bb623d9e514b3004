import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { loadPpd } from '../../harness/corpus/load-ppd.js';
import { Marks } from '../../harness/ppd/index.js';

const SECTIONS = ['JCLSetup', 'ExitServer', 'Prolog', 'DocumentSetup', 'PageSetup', 'AnySetup'];

/** Each PPD as we read it and as libcups does; `theirs` is null if libcups cannot open it. */
export async function* bothReadings(files, script) {
  const python = spawn('/usr/bin/python3', [script], { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
  try {
    for (const file of files) {
      const ppd = loadPpd(file);
      const steps = stepsFor(ppd);
      python.stdin.write(`${JSON.stringify({ file, steps })}\n`);
      const ours = describe(ppd, steps);
      yield { file, ppd, ours, theirs: JSON.parse((await answers.next()).value) };
    }
  } finally {
    python.stdin.end();
  }
}

/** The defaults; every option at its last choice, and at a middle one; a constraint broken; a custom size. */
function stepsFor(ppd) {
  const each = (place) =>
    ppd.options.flatMap(({ keyword, choices }) => {
      const plain = choices.filter(({ name }) => name !== 'Custom');
      return plain.length > 0 ? [[keyword, plain[place(plain.length)].name]] : [];
    });
  const terms = ppd.constraints[ppd.constraints.length >> 1]?.terms ?? [];
  const range = ppd.customPaper;
  return [
    [],
    each((count) => count - 1),
    each((count) => count >> 1).reverse(),
    terms.filter(({ choice }) => choice && choice !== 'Custom').map(({ option, choice }) => [option, choice]),
    range ? [['PageSize', `Custom.${range.maxWidth}x${range.minHeight}`]] : [],
  ];
}

function describe(ppd, steps) {
  const options = ppd.groups.flatMap(({ name }) => ppd.options.filter(({ group }) => group === name));
  return {
    options: options.map(({ group, keyword, type, defaultChoice, choices }) => ({
      group,
      keyword,
      type,
      default: defaultChoice,
      choices: choices.map(({ name }) => name),
    })),
    states: steps.map((step) => {
      const marks = new Marks(ppd);
      for (const [keyword, choice] of step) marks.mark(keyword, choice);
      const named = marks.conflicts().flatMap(({ terms }) => terms.map(({ option }) => ppd.option(option).keyword));
      const code = SECTIONS.map((section) => [section, marks.code(section).toString('latin1')]);
      return { conflicted: [...new Set(named)].sort(), ...Object.fromEntries(code) };
    }),
  };
}
