import { copyFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import {
  schedulerFolders,
  schedulerSocket,
  SERVER_ROOT_SEED,
  writeSchedulerFiles,
} from '../../harness/cups/scheduler-files.js';
import { PINNED_PATHS } from '../../harness/stack/runtimes/runtime.js';
import type { Sandbox } from '../../harness/stack/sandbox.js';

export interface Workload {
  sandbox: Sandbox;
  /** Unpacked, by name. */
  ppds: Map<string, Buffer>;
  documents: string[];
}

const { inputs, serverRoot } = PINNED_PATHS;
const CUPSFILTER = 'cupsfilter -e -m printer/foo -p';
const FOR_EACH_CASE = `for ppd in ${inputs}/*.ppd; do for document in ${inputs}/*.pdf; do echo "$ppd" "$document"; done; done |
  xargs -L1 -P${availableParallelism()}`;

/** The bare filters on all cores, with their output thrown away. */
export async function timeFloor(workload: Workload): Promise<number> {
  return (await runInStack(workload, `${FOR_EACH_CASE} ${CUPSFILTER} >/dev/null 2>&1`)).seconds;
}

/** Removes the PPDs that cupsfilter cannot print, though cupsd can. It also warms the disk cache for all alike. */
export async function printableByCupsfilter(workload: Workload): Promise<Workload> {
  const { stdout } = await runInStack(
    workload,
    `${FOR_EACH_CASE} sh -c '${CUPSFILTER} "$0" "$1" >/dev/null 2>&1 || echo "$0"'`,
  );
  return {
    ...workload,
    ppds: new Map([...workload.ppds].filter((_, index) => !stdout.includes(numbered(index, 'ppd')))),
  };
}

/** In Python, as the original is, and since the printers must listen on the container's own loopback. */
const PEER = `
import glob, hashlib, socket
from concurrent.futures import ThreadPoolExecutor
from subprocess import run

def test(ppd):
    with socket.create_server(('127.0.0.1', 0)) as printer:
        printer.settimeout(120)
        port = printer.getsockname()[1]
        queue = f'printer{port}'
        run(['lpadmin', '-p', queue, '-E', '-v', f'socket://127.0.0.1:{port}', '-P', ppd], check=True)
        for document in glob.glob('${inputs}/*.pdf'):
            run(['lp', '-s', '-d', queue, document], check=True)
            with printer.accept()[0] as job:
                digest = hashlib.md5()
                while data := job.recv(1 << 20):
                    digest.update(data)
        run(['lpadmin', '-x', queue], check=True)

with ThreadPoolExecutor(8) as pool:
    list(pool.map(test, sorted(glob.glob('${inputs}/*.ppd'))))
`;

/** One shared cupsd, eight PPDs at a time, and the stock device URI. It normalises nothing, which favours it. */
export async function timePeer(workload: Workload): Promise<number> {
  const { seconds } = await runInStack(
    workload,
    `cupsd -f -c ${serverRoot}/cupsd.conf -s ${serverRoot}/cups-files.conf 2>/dev/null &
     export CUPS_SERVER=${schedulerSocket(PINNED_PATHS)}
     until [ -S "$CUPS_SERVER" ]; do kill -0 $! || exit; sleep 0.01; done
     python3 -c "$1"`,
    PEER,
  );
  return seconds;
}

function numbered(index: number, ending: string): string {
  return `${String(index).padStart(4, '0')}.${ending}`;
}

async function runInStack({ sandbox, ppds, documents }: Workload, script: string, ...words: string[]) {
  const workspace = await sandbox.workspace();
  [...ppds.values()].forEach((data, index) => writeFileSync(join(workspace.inputs, numbered(index, 'ppd')), data));
  documents.forEach((file, index) => copyFileSync(file, join(workspace.inputs, numbered(index, 'pdf'))));
  writeSchedulerFiles(sandbox.stack, workspace);
  const setUp = `mkdir -p ${schedulerFolders(workspace.paths).join(' ')}; cp -R ${inputs}/${SERVER_ROOT_SEED}/. ${serverRoot}`;
  const started = performance.now();
  const { process, ended } = workspace.start(['/bin/sh', '-c', `${setUp}\n${script}`, 'sh', ...words]);
  const [status, stderr, stdout] = await Promise.all([ended, text(process.stderr), text(process.stdout)]);
  const seconds = (performance.now() - started) / 1000;
  await workspace.remove();
  if (status !== 0) throw new Error(`A job failed, so the time means nothing:\n${stderr.slice(-1000)}`);
  return { seconds, stdout };
}
