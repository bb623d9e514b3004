import { lintPpd } from '../../corpus/lint-ppd.js';
import { printable } from '../../system/text/printable.js';
import type { StackFlags } from '../flags.js';
import { EXIT } from '../interrupt.js';
import { withSandbox } from '../with-sandbox.js';
import { problemText } from './problems.js';

export interface LintFlags extends StackFlags {
  json?: boolean;
}

export function lint(file: string, flags: LintFlags): Promise<void> {
  return withSandbox(flags, async ({ sandbox, signal }) => {
    const result = await lintPpd(file, sandbox, signal);
    if (!result.passed) process.exitCode = EXIT.failed;
    if (flags.json) return console.log(JSON.stringify(result, null, 2));
    for (const problem of result.problems) console.log(problemText(problem));
    console.log(`cupstestppd: ${result.cupstestppd.passed ? 'PASS' : 'FAIL'}`);
    for (const message of result.cupstestppd.messages) console.log(`  ${printable(message)}`);
    console.log(printable(`${file} ${result.passed ? 'has no errors' : 'has errors'} on ${result.stack}.`));
  });
}
