import { IDENTITY } from '../stack/identity.js';
import type { ContainerPaths } from '../stack/runtimes/runtime.js';
import type { Stack } from '../stack/stack.js';
import { shellLine, shellQuote } from '../system/text/shell-quote.js';
import { JOB_UUID, pinnedEnvironment, QUEUE, STEADY_SCHEDULING } from './pinning.js';
import type { QueueKind } from './queue-kind.js';
import { schedulerFolders, schedulerSocket, SERVER_ROOT_SEED } from './scheduler-files.js';

/** Names in a container's inputs. The document keeps its own name, which reaches the filters. */
export const INPUT = { socket: 'printer.sock', documents: 'document', script: 'job.sh' };

export type ClientStep = 'lpadmin' | 'lp';

/** The script prints this line after the output of a client that failed. */
export const CLIENT_FAILED = /^ppdproof: (lpadmin|lp) ended with status (\d+)$/m;

/** The script prints this line after adding the queue, if there is no document to print. */
export const QUEUE_ADDED = 'ppdproof: the queue is added';

/** Follows the base64 of a spooled file on standard output, and is followed by the exit status of reading it. */
export const END_OF_FILE = 'ppdproof: end of file';

/**
 * What a container runs: cupsd, with its log on standard error, and beside it the two clients, which start at the
 * first line of standard input. If the stack generates the PPD, the script waits for a second line before it enables
 * the queue. Each later line asks for a file. When standard input ends, so does cupsd, even if the harness was killed.
 */
export function jobScript(
  stack: Stack,
  paths: ContainerPaths,
  queue: QueueKind,
  { document, options, clockSpeedup }: { document?: string; options: string[]; clockSpeedup?: number },
): string {
  const { lpadmin, lp } = stack.programs;
  const { inputs, serverRoot, cupsd } = paths;
  const client = [
    `CUPS_SERVER=${schedulerSocket(paths)}`,
    `CUPS_SERVERROOT=${serverRoot}`,
    `CUPS_USER=${IDENTITY.user}`,
  ];
  const device = queue.lpadminArguments(`${inputs}/${queue.input}`, `${inputs}/${INPUT.socket}`);
  const admin = (...words: string[]) => `client lpadmin ${shellLine([lpadmin, '-p', QUEUE, ...words])}`;
  // cupsd 2.4 may still be generating the PPD in a thread, and must not get another request for the queue meanwhile.
  const add = queue.generatesPpd ? `${admin(...device)} && read -r _ && ${admin('-E')}` : admin('-E', ...device);
  const optionWords = [`job-uuid=${JOB_UUID}`, ...options].flatMap((option) => ['-o', option]);
  const print =
    document === undefined
      ? `echo '${QUEUE_ADDED}'`
      : `client lp ${shellLine([lp, '-s', '-d', QUEUE, '-t', document, ...optionWords, `${inputs}/${INPUT.documents}/${document}`])}`;
  const pinned = Object.entries(pinnedEnvironment(stack, clockSpeedup)).map(
    ([name, value]) => `${name}=${shellQuote(value)}`,
  );
  return `umask 022
mkdir -p ${shellLine(schedulerFolders(paths))} && cp -R ${shellLine([`${inputs}/${SERVER_ROOT_SEED}/.`, serverRoot])} || exit
client() { step=$1; shift; "$@" 2>&1 || { echo "ppdproof: $step ended with status $?"; false; }; }
exec 3<&0
{
  export ${shellLine(client)}
  read -r _ && ${add} && ${print}
  while read -r file; do data=$(base64 <"$file") && echo "$data"; echo "${END_OF_FILE} $?"; done
  kill $$
} <&3 3<&- &
${STEADY_SCHEDULING}
export ${pinned.join(' ')}
exec ${shellLine([cupsd, '-f', '-c', `${serverRoot}/cupsd.conf`, '-s', `${serverRoot}/cups-files.conf`])} 3<&- </dev/null >/dev/null
`;
}
