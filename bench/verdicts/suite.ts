import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { stringify } from 'smol-toml';
import { packageFolder } from '../../harness/system/folders.js';
import type { Edit, Trial } from './trial.js';

export const CONTROL = 'trials_test';
export const SIDES = ['before', 'after'] as const;
export type Side = (typeof SIDES)[number];

/** Starts the message of a wrapper that could not apply an edit. */
export const EDIT_FAILED = 'scorecard:';
const OWN_FILES = '/opt/scorecard';

/** Stands in for a filter, and applies the edits of the trial that the job's title names. */
const wrapper = (filter: string) => String.raw`#!/bin/bash
program=${OWN_FILES}/real/${filter}
edits=${OWN_FILES}/edits/$3/${filter}
[ -d "$edits" ] || exec -a "$PRINTER" "$program" "$@"

cd "$(mktemp -d)" || exit
job=("$1" "$2" "$3" "$4" "$5")
has() { [ -f "$edits/$1" ]; }
stop() { echo "ERROR: ${EDIT_FAILED} the edit to the $1 of ${filter} $2" >&2; exit 1; }
edit() {
  "$edits/$1" "${'${job[@]}'}" >"$1" <unedited 2>errors || stop "$1" "failed: $(tail -n 1 errors)"
  if cmp -s "$1" unedited; then stop "$1" "changed nothing"; fi
}

if has ppd; then cat "$PPD" >unedited; edit ppd; PPD=$PWD/ppd; fi
if has copies; then printf %s "$4" >unedited; edit copies; job[3]=$(<copies); fi
if has options; then printf %s "$5" >unedited; edit options; job[4]=$(<options); fi
if has input; then cat ${'${6:+"$6"}'} >unedited; edit input; exec <input; else job+=(${'${6:+"$6"}'}); fi
if has program; then export REAL_FILTER=$program; program=$edits/program; fi
has output || exec -a "$PRINTER" "$program" "${'${job[@]}'}"
(exec -a "$PRINTER" "$program" "${'${job[@]}'}") >unedited || exit
edit output
cat output
`;

export const documentName = ({ id, document }: Trial) => `${id}.${document.extension}`;
export const optionsOf = ({ printer, options = '' }: Trial) => `${printer.options} ${options}`.trim();

/** A `--grep` for the cases of these trials, out of every printer with every document. */
export function casePattern(trials: Trial[]): string {
  const literal = (text: string) => text.replace(/[^\w-]/g, '\\$&');
  const title = (trial: Trial) =>
    `${literal(trial.printer.name)} › ${literal(documentName(trial))}${optionsOf(trial) ? ' › ' : '$'}`;
  return `^(${trials.map(title).join('|')})`;
}

/** Writes a suite with a document for each trial, and in it the overlays `before` and `after`. */
export async function writeSuite(folder: string, trials: Trial[]): Promise<void> {
  const write = async (path: string, content: string | Uint8Array, mode = 0o644) => {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content, { mode });
  };
  const printers = new Set<string>();
  for (const trial of trials) {
    const { name, attributes, paper } = trial.printer;
    printers.add(attributes ? `printers/${name}` : `installed:${name}`);
    if (attributes) await write(`printers/${name}`, attributes);
    await write(`documents/${documentName(trial)}`, await trial.document.make(paper));
    for (const side of SIDES) {
      for (const { filter, part, script, document } of editsOf(trial, side)) {
        const path = `${side}${OWN_FILES}/edits/${documentName(trial)}/${filter}/${part}`;
        await write(path, script, 0o755);
        if (document) await write(`${path}.document`, await document.make(paper));
      }
    }
  }
  const control = {
    path_ppds: [...printers],
    path_docs: trials.map((trial) => `documents/${documentName(trial)}`),
    option_cases: trials.filter(optionsOf).map((trial) => ({ doc: documentName(trial), options: optionsOf(trial) })),
  };
  await write(`control/${CONTROL}.toml`, stringify(control));
  // Some rows are faults of the very package versions that the bundled digests were recorded on.
  await mkdir(join(folder, 'digests'));
  await copyFile(join(packageFolder(), 'digests/stack.json'), join(folder, 'digests/stack.json'));

  const root = await stackRoot(folder);
  const edited = trials.flatMap((trial) => editsOf(trial, 'after')).map(({ filter }) => filter);
  for (const side of SIDES) {
    // One filter is always wrapped, because an empty overlay is refused.
    for (const filter of new Set(['pdftopdf', ...edited])) {
      const path = `/usr/lib/cups/${filter === 'ipp' ? 'backend' : 'filter'}/${filter}`;
      await write(`${side}${path}`, wrapper(filter), 0o755);
      await write(`${side}${OWN_FILES}/real/${filter}`, await readFile(join(root, path)), 0o755);
    }
  }
}

function editsOf({ setup = [], change = [] }: Trial, side: Side): Edit[] {
  return side === 'before' ? setup : [...setup, ...change];
}

async function stackRoot(suite: string): Promise<string> {
  const main = join(packageFolder(), 'dist/harness/cli/main.js');
  const { stdout } = await execa(process.execPath, [main, 'stack', 'show', '--json'], { cwd: suite });
  return (JSON.parse(stdout) as { root: string }).root;
}
