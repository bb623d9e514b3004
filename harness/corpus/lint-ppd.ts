import { activeFilters, constraintText, findChoice, Marks, type Place, type Ppd, type Problem } from '../ppd/index.js';
import { ProgramError, programText } from '../stack/run-program.js';
import type { Sandbox } from '../stack/sandbox.js';
import { findInStack, serverBin, type Stack } from '../stack/stack.js';
import { openablePath } from '../system/file-names.js';
import { SetupError } from '../system/setup-error.js';
import { loadPpd } from './load-ppd.js';

/** cupstestppd's exit statuses for a verdict: valid, unreadable as a PPD, and not conforming. */
const VERDICTS = [0, 3, 4];

/** What is wrong with a PPD on a stack. The stack is opened only once the file has been read. */
export async function lintPpd(file: string, open: () => Promise<Sandbox>, signal?: AbortSignal) {
  const ppd = loadPpd(file);
  const sandbox = await open();
  const missing = activeFilters(ppd).filter(({ program }) => !canRun(sandbox.stack, program));
  const problems = [
    ...ppd.problems,
    ...defaultProblems(ppd),
    ...missing.map((each) => problemAt(each, 'error', `the filter ${each.program} is missing or not executable`)),
  ].sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line);
  const cupstestppd = await runCupstestppd(file, sandbox, signal);
  const passed = cupstestppd.passed && !problems.some(({ severity }) => severity === 'error');
  const missingFilters = [...new Set(missing.map(({ program }) => program))];
  return { file, stack: sandbox.stack.name, passed, problems, missingFilters, cupstestppd };
}

function canRun(stack: Stack, program: string): boolean {
  if (program === '-') return true;
  const status = stack.files.stat(program.startsWith('/') ? program : `${serverBin(stack)}/filter/${program}`);
  return status !== undefined && status.isFile() && (status.mode & 0o111) !== 0;
}

function problemAt({ file, line }: Place, severity: Problem['severity'], message: string) {
  return { file, line, severity, message };
}

function defaultProblems(ppd: Ppd): Problem[] {
  const badDefaults = ppd.options.filter(
    (option) => !/^(Unknown$|Custom\.)/.test(option.defaultChoice) && !findChoice(option, option.defaultChoice),
  );
  const conflicts = new Marks(ppd).conflicts();
  return [
    ...badDefaults.map((each) => problemAt(each, 'warning', `the default of *${each.keyword} is none of its choices`)),
    ...conflicts.map((each) => problemAt(each, 'warning', `the defaults conflict: ${constraintText(each)}`)),
  ];
}

async function runCupstestppd(file: string, sandbox: Sandbox, signal?: AbortSignal) {
  const failure = (cause: string) =>
    new SetupError(`Cannot check ${file} on ${sandbox.stack.name}: ${cause}. Name a stack with a working cupstestppd.`);
  const program = findInStack(sandbox.stack.files, 'cupstestppd');
  if (!program) throw failure('it has no cupstestppd');
  // Filters are checked above. cupstestppd also wants them owned by root, which no file in a container is.
  const script = 'cd "$INPUTS" && "$1" -I filters -I filename printer.ppd 2>&1; printf "\\n%s" $?';
  const inputs = { 'printer.ppd': await openablePath(file) };
  const call = { script, words: [program], inputs, timeoutSeconds: 60, signal };
  const output = await programText(sandbox, call).catch((error: unknown) => {
    throw error instanceof ProgramError ? failure(error.message) : error;
  });
  const lines = output.split('\n').map((line) => line.trim());
  const status = Number(lines.pop());
  const messages = lines.filter((line) => line !== '' && !/^printer\.ppd: (PASS|FAIL)$/.test(line));
  if (!VERDICTS.includes(status)) throw failure(`cupstestppd ended with status ${status}: ${messages.join(' ')}`);
  return { passed: status === 0, messages };
}
