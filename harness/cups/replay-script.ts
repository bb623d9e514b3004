import { dirname } from 'node:path';
import type { ContainerPaths } from '../stack/runtimes/runtime.js';
import { printable } from '../system/text/printable.js';
import { shellLine, shellQuote } from '../system/text/shell-quote.js';
import type { Banners } from './banners.js';
import { isBanner, type JobFile, type JobLog } from './job-log.js';
import { QUEUE, SANITIZER_OPTIONS, STEADY_SCHEDULING } from './pinning.js';
import { schedulerFolders, SERVER_ROOT_SEED } from './scheduler-files.js';

/** Suffixes of the files next to the script, which replace its `.sh`. */
export const ENDINGS = { ppd: '.ppd', attributes: '.ipp', document: '.in', output: '.out', errors: '.err' };

/** After a stage's number: the script's standard input carries a printer's replies. */
export const ANSWERED = 'answered';

const CLEAR_ENVIRONMENT = 'for name in $(compgen -e); do export -n "$name"; done\n';
const STAGE_LINE = /^\(exec -a "[^"]*" (?:'((?:[^']|'\\'')*)'|(\S+))/gm;
const FILE_HEADING = /^# File \d+: the (banner|document)\nstage(\d+)\(\)/gm;

/** The stages that one of a job's files goes through, counted from 1 over the whole job. */
export interface Chain {
  first: number;
  last: number;
  isBanner: boolean;
}

/**
 * The job's pipeline as a bash script. Undefined if no filter was started, the log cut an argument short, or a banner
 * is missing.
 */
export function replayScript(
  { files }: JobLog,
  paths: ContainerPaths,
  title: string,
  banners?: Banners,
): string | undefined {
  const [firstFile] = files;
  const isComplete = (file: JobFile) =>
    [0, 1, 2, 3, 4, 5, 6].every((index) => index in file.argv) && (!isBanner(file) || banners?.has(spoolPath(file)));
  if (!firstFile || !files.every(isComplete)) return undefined;

  const variables = variablesOf(firstFile);
  const ppd = variables.find((entry) => entry.startsWith('PPD='))?.slice('PPD='.length) ?? '';
  const spooling = files.map((file) =>
    isBanner(file)
      ? `base64 -d <<<'${banners?.get(spoolPath(file))}' >${shellQuote(spoolPath(file))}`
      : `cp "$base${ENDINGS.document}" ${shellQuote(spoolPath(file))}`,
  );
  const stages: string[] = [];
  const firstStages: number[] = [];
  for (const [index, file] of files.entries()) {
    const hasHeading = files.length > 1 || isBanner(file);
    const heading = hasHeading ? `# File ${index + 1}: the ${isBanner(file) ? 'banner' : 'document'}\n` : '';
    const first = stages.length + 1;
    firstStages.push(first);
    stages.push(...stageFunctions(file, first, variables).map((text, at) => (at === 0 ? heading + text : text)));
  }
  const startsFile = (word: string) => firstStages.map((number) => `${word} == ${number}`).join(' || ');
  const nextFile = files.length > 1 ? `    [[ ${startsFile('$n')} ]] && input=/dev/null\n` : '';
  return `#!/bin/bash
# ${printable(title)}
# The filters that CUPS ran, from the job's log. It must run inside the stack: ppdproof replay SCRIPT [--shell]
# With no argument it runs every stage and leaves their output in $TMPDIR; with N, stage N to standard output.
# With N ${ANSWERED}, a printer's replies are read from standard input.

base=\${BASH_SOURCE[0]%.sh}
[[ $base == /* ]] || base=$PWD/$base
umask 077
${STEADY_SCHEDULING}
mkdir -p ${shellLine([...schedulerFolders(paths), dirname(ppd)])}
cp "$base${ENDINGS.ppd}" ${shellQuote(ppd)}
${spooling.join('\n')}
[[ ! -d \${base%/*}/${SERVER_ROOT_SEED} ]] || cp -R "\${base%/*}/${SERVER_ROOT_SEED}/." ${shellQuote(paths.serverRoot)}

${CLEAR_ENVIRONMENT}${variables.map(exportLine).join('')}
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
elif [[ ${startsFile('$1')} ]]; then
  stage ${files.length > 1 ? '"$1"' : 1} /dev/null "$2"
elif [[ $1 ]]; then
  stage "$1" "$base${ENDINGS.output}$(($1 - 1))" "$2"
else
  input=/dev/null
  for n in ${stages.map((_, index) => index + 1).join(' ')}; do
${nextFile}    stage $n "$input" >"$TMPDIR/out$n" || exit
    input=$TMPDIR/out$n
  done
fi
`;
}

/** Lets a script from a plain build run a sanitized one. The script's own exports come later, and so win. */
export function withSanitizerOptions(script: string): string {
  const lines = Object.entries(SANITIZER_OPTIONS).map(([name, value]) => exportLine(`${name}=${value}`));
  return script.replace(CLEAR_ENVIRONMENT, (line) => line + lines.join(''));
}

function spoolPath({ argv }: JobFile): string {
  return argv[6] ?? '';
}

function variablesOf({ envp }: JobFile): string[] {
  // cupsd logs AUTH_ variables without their values; a queue that asks for no password has only this one.
  return [...envp.filter((entry) => /^(?!AUTH_)\w+=/.test(entry)), 'AUTH_INFO_REQUIRED=none'];
}

function exportLine(entry: string): string {
  return `export ${entry.replace(/(?<==).*/s, quoteOnOneLine)}\n`;
}

/** A function for each of a file's filters. Each runs in a subshell, and sets what differs from `exported`. */
function stageFunctions(file: JobFile, first: number, exported: string[]): string[] {
  const own = variablesOf(file);
  const changes = [
    ...exported.filter((entry) => !own.includes(entry)).map((entry) => `unset ${entry.split('=')[0]}\n`),
    ...own.filter((entry) => !exported.includes(entry)).map(exportLine),
  ].join('');
  return file.filters.map(({ path }, index) => {
    // Only the first filter is given the file.
    const words = [path, ...file.argv.slice(1, index === 0 ? 7 : 6)];
    return `stage${first + index}() {\n${changes}(exec -a "${QUEUE}" ${words.map(quoteOnOneLine).join(' ')})\n}\n`;
  });
}

/** The printer gets the output of the last stage of each chain. */
export function chainsOf(script: string): Chain[] {
  const headed = [...script.matchAll(FILE_HEADING)].map(([, kind, first]) => ({
    first: Number(first),
    isBanner: kind === 'banner',
  }));
  const starts = headed.length > 0 ? headed : [{ first: 1, isBanner: false }];
  const end = stagesOf(script).length + 1;
  return starts.map((start, index) => ({ ...start, last: (starts[index + 1]?.first ?? end) - 1 }));
}

export function stagesOf(script: string): string[] {
  return [...script.matchAll(STAGE_LINE)].map(
    ([, quoted, plain]) => plain ?? quoted?.replaceAll(String.raw`'\''`, "'") ?? '',
  );
}

// People grep these scripts, so a newline in a title must not start a new line.
function quoteOnOneLine(text: string): string {
  if (!/[\0-\x1f\x7f]/.test(text)) return shellQuote(text);
  return `$'${text.replace(/[\0-\x1f\x7f\\']/g, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;
}
