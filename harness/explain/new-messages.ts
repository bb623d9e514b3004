import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { JobLog } from '../cups/job-log.js';
import { withoutVolatileParts } from '../system/text/volatile-text.js';
import type { SideCase } from './side.js';

/** The prefixes that filters write, by the level at which cupsd logs them. */
const PREFIXES: Record<string, string> = { X: 'EMERG', A: 'ALERT', C: 'CRIT', E: 'ERROR', W: 'WARNING' };
const MAX_DISTINCT = 10_000;
const MAX_SHOWN = 20;
const MAX_LENGTH = 300;

type Logged = Pick<SideCase, 'logFile'> | { log: string };

/** The errors and warnings that only the second side logs for its job. Undefined if there are none, or a log is missing. */
export async function findNewMessages(before?: Logged, after?: Logged): Promise<string[] | undefined> {
  const fresh = new Map<string, string>();
  for await (const message of messagesIn((await linesOf(after)) ?? [])) {
    const key = withoutVolatileParts(message);
    if (!fresh.has(key) && fresh.size < MAX_DISTINCT) fresh.set(key, message);
  }
  const oldLines = fresh.size > 0 ? await linesOf(before) : undefined;
  if (!oldLines) return undefined;
  for await (const message of messagesIn(oldLines)) fresh.delete(withoutVolatileParts(message));
  const shown = [...fresh.values()].slice(0, MAX_SHOWN).map((message) => message.slice(0, MAX_LENGTH));
  if (fresh.size > MAX_SHOWN) shown.push(`and ${fresh.size - MAX_SHOWN} more`);
  return shown.length > 0 ? shown : undefined;
}

async function linesOf(side: Logged | undefined): Promise<Iterable<string> | AsyncIterable<string> | undefined> {
  if (side && 'log' in side) return side.log.split('\n');
  const file = await side?.logFile();
  return file === undefined ? undefined : fileLines(file);
}

async function* fileLines(file: string): AsyncGenerator<string> {
  yield* createInterface({ input: createReadStream(file) });
}

async function* messagesIn(lines: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
  const log = new JobLog();
  for await (const line of lines) {
    log.read(line);
    // Taken at once, because the log keeps only the latest messages.
    for (const { level, text } of log.messages.splice(0))
      if (PREFIXES[level]) yield `${PREFIXES[level]}: ${text.trim()}`;
  }
}
