import { dirname } from 'node:path';
import type { Places } from '../stack/runtime.js';
import { printable } from '../system/printable.js';
import { shellLine, shellQuote } from '../system/shell-quote.js';
import type { JobLog } from './job-log.js';
import { QUEUE, STEADY_SCHEDULING } from './pinning.js';
import { schedulerFolders, SERVER_ROOT_SEED } from './scheduler-files.js';

/** What stands after the script's own name, less `.sh`, in the names of the files beside it. */
export const BESIDE = { ppd: '.ppd', document: '.in', output: '.out', errors: '.err' };

/** After a stage's number: the script's standard input carries a printer's replies. */
export const ANSWERED = 'answered';

const STAGE_LINE = /^\(exec -a "[^"]*" (?:'((?:[^']|'\\'')*)'|(\S+))/gm;

/** The job's pipeline as a bash script; undefined if no filter was started, or the log cut an argument short. */
export function replayScript(log: JobLog, places: Places, title: string): string | undefined {
  const { filters } = log;
  const argv = Array.from({ length: 7 }, (_, index) => log.argv[index]).filter((word) => word !== undefined);
  const [, ...words] = argv;
  const [document] = words.splice(5);
  if (filters.length === 0 || document === undefined) return undefined;

  // cupsd logs AUTH_ variables without their values; a queue that asks for no password has only this one.
  const variables = [...log.envp.filter((entry) => /^(?!AUTH_)\w+=/.test(entry)), 'AUTH_INFO_REQUIRED=none'];
  const ppd = variables.find((entry) => entry.startsWith('PPD='))?.slice('PPD='.length) ?? '';
  const stages = filters.map(
    ({ path }, index) => `stage${index + 1}() {
(exec -a "${QUEUE}" ${[path, ...words, ...(index === 0 ? [document] : [])].map(quoteOnOneLine).join(' ')})
}
`,
  );
  return `#!/bin/bash
# ${printable(title)}
# The filters that CUPS ran, from the job's log. It must run inside the stack: ppdproof replay SCRIPT [--shell]
# With no argument it runs every stage and leaves their output in $TMPDIR; with N, stage N to standard output.
# With N ${ANSWERED}, a printer's replies are read from standard input.

base=\${BASH_SOURCE[0]%.sh}
[[ $base == /* ]] || base=$PWD/$base
umask 077
${STEADY_SCHEDULING}
mkdir -p ${shellLine([...schedulerFolders(places), dirname(ppd)])}
cp "$base${BESIDE.ppd}" ${shellQuote(ppd)}
cp "$base${BESIDE.document}" ${shellQuote(document)}
[[ ! -d \${base%/*}/${SERVER_ROOT_SEED} ]] || cp -R "\${base%/*}/${SERVER_ROOT_SEED}/." ${shellQuote(places.serverRoot)}

for name in $(compgen -e); do export -n "$name"; done
${variables.map((entry) => `export ${entry.replace(/(?<==).*/s, quoteOnOneLine)}\n`).join('')}
${stages.join('\n')}
# stage N INPUT: with pipes all round, as under cupsd. Descriptor 3 is the back channel and 4 the side channel.
stage() {
  local side=/dev/null
  if [[ $3 == ${ANSWERED} ]]; then
    # Room for the filter's first request, and then the backend's answer: yes, this printer talks back.
    side=$TMPDIR/side-channel
    printf '\\0\\0\\0\\0\\3\\1\\0\\1\\1' >"$side"
    # libcups reads on after its wait for a reply has timed out, so the back channel must not block.
    dd iflag=nonblock count=0 status=none
  fi
  {
    [[ $3 == ${ANSWERED} ]] || exec 3</dev/null
    cat "$2" | "stage$1" 2>&1 >&5 5>&- | cat >&2
    exit "\${PIPESTATUS[1]}"
  } 5>&1 3<&0 4<>"$side" | cat
  return "\${PIPESTATUS[0]}"
}

if [[ $0 != "\${BASH_SOURCE[0]}" ]]; then
  return
elif [[ $1 == 1 ]]; then
  stage 1 /dev/null "$2"
elif [[ $1 ]]; then
  stage "$1" "$base${BESIDE.output}$(($1 - 1))" "$2"
else
  input=/dev/null
  for n in ${filters.map((_, index) => index + 1).join(' ')}; do
    stage $n "$input" >"$TMPDIR/out$n" || exit
    input=$TMPDIR/out$n
  done
fi
`;
}

/** The filters of a script, in order. */
export function stagesOf(script: string): string[] {
  return [...script.matchAll(STAGE_LINE)].map(
    ([, quoted, plain]) => plain ?? quoted?.replaceAll(String.raw`'\''`, "'") ?? '',
  );
}

// People grep these scripts by the line, so a line end in a title must not start one.
function quoteOnOneLine(text: string): string {
  if (!/[\0-\x1f\x7f]/.test(text)) return shellQuote(text);
  return `$'${text.replace(/[\0-\x1f\x7f\\']/g, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;
}
