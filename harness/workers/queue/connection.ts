import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { messageOf, SetupError } from '../../system/setup-error.js';

/** Counted in timer ticks and not by the clock, so that a pause of this process does not count as server silence. */
const SILENT_SECONDS = 15;
/** How long an interrupted process waits for a server that has gone silent. */
const SHUTDOWN_MS = 3000;

/** A connection to Redis. It never reconnects, since a command that was under way would be lost or doubled. */
export interface Connection {
  redis: Redis;
  /** The server's address without user and password. */
  address: string;
  /** Aborted, with a SetupError, when the connection is gone. */
  lost: AbortSignal;
}

/** Stays connected while `work` runs. The client's own errors can hold the password, so none of them is rethrown. */
export async function withConnection<T>(
  url: string,
  signal: AbortSignal | undefined,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const { address, options } = parseAddress(url);
  const redis = new Redis({ ...options, lazyConnect: true, retryStrategy: () => null, maxRetriesPerRequest: null });
  const lost = new AbortController();
  let verb = 'Cannot use';
  const drop = (why: string) => {
    const advice = 'Check the address, the password and that the server runs.';
    lost.abort(new SetupError(`${verb} the Redis server at ${address}: ${why.replace(/\.$/, '')}. ${advice}`));
    (redis.stream as Redis['stream'] | undefined)?.destroy();
  };
  redis.on('error', (error: NodeJS.ErrnoException) => drop(error.message || String(error.code)));
  redis.on('end', () => drop('it closed the connection'));
  const watchdog = startWatchdog(redis, () => drop(`it has not answered for ${SILENT_SECONDS} s`));
  const onInterrupt = () => {
    const timer = setTimeout(() => drop('it does not answer'), SHUTDOWN_MS).unref();
    const onReply = () => clearTimeout(timer);
    redis.ping().then(onReply, onReply);
  };
  signal?.addEventListener('abort', onInterrupt);
  try {
    signal?.throwIfAborted();
    await redis.connect().catch((error: unknown) => drop(messageOf(error)));
    lost.signal.throwIfAborted();
    verb = 'Lost';
    return await work({ redis, address, lost: lost.signal });
  } catch (error) {
    if (error instanceof SetupError) throw error;
    lost.signal.throwIfAborted();
    if (!(error instanceof Error) || error.name !== 'ReplyError') throw error;
    throw new SetupError(`The Redis server at ${address} refuses: ${error.message}\nCheck its memory and its rights.`);
  } finally {
    signal?.removeEventListener('abort', onInterrupt);
    clearInterval(watchdog);
    drop('it is no longer needed');
  }
}

function startWatchdog(redis: Redis, onSilence: () => void): NodeJS.Timeout {
  let silent = 0;
  const onReply = () => (silent = 0);
  return setInterval(() => {
    if (silent === 0) redis.ping().then(onReply, onReply);
    if (++silent > SILENT_SECONDS) onSilence();
  }, 1000);
}

function parseAddress(text: string): { address: string; options: RedisOptions } {
  try {
    const { protocol, host, hostname, port, username, password, pathname, search, hash } = new URL(text);
    if (/^rediss?:$/.test(protocol) && hostname && /^(\/\d*)?$/.test(pathname + search + hash)) {
      const name = hostname.replace(/^\[|\]$/g, '');
      // Node sends no server name by itself, and hosted servers route by it. TLS forbids an IP address there.
      const servername = isIP(name) ? undefined : name.replace(/\.$/, '');
      const options = {
        host: name,
        port: Number(port || 6379),
        username: decodeURIComponent(username),
        password: decodeURIComponent(password),
        db: Number(pathname.slice(1)),
        tls: protocol === 'rediss:' ? { servername } : undefined,
      };
      return { address: `${protocol}//${host}${pathname}`, options };
    }
  } catch {
    // The error below covers this too. It does not quote the text, any part of which may be a password.
  }
  throw new SetupError(
    '--queue is not the address of a Redis server. Write redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS, and percent-encode the password.',
  );
}
