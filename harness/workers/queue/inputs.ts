import { createReadStream } from 'node:fs';
import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { hashOfFile } from '../../system/content-hash.js';
import { SetupError } from '../../system/setup-error.js';
import { CHUNK_BYTES, type Input } from './protocol.js';
import type { RunKeys } from './run-keys.js';

/** Puts files into Redis, each content once. It works serially, which keeps the cases in order and memory small. */
export class InputSender {
  private readonly serially = pLimit(1);
  private readonly byPath = new Map<string, Input>();

  constructor(private readonly keys: RunKeys) {}

  send(path: string): Promise<Input> {
    return this.serially(async () => {
      const input = this.byPath.get(path) ?? (await this.store(path));
      this.byPath.set(path, input);
      return input;
    });
  }

  /** For a file that no further case needs: a whole corpus would not fit into Redis. */
  remove(path: string): Promise<void> {
    return this.serially(async () => {
      const input = this.byPath.get(path);
      this.byPath.delete(path);
      if (!input || this.stored(input.hash)) return;
      for (let index = 0; index < input.chunks; index++)
        await this.keys.redis.hdel(this.keys.inputs, `${input.hash}:${index}`);
    });
  }

  private async store(path: string): Promise<Input> {
    const hash = await hashOfFile(path);
    const same = this.stored(hash);
    if (same) return same;
    let chunks = 0;
    for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES }))
      await this.keys.redis.hset(this.keys.inputs, `${hash}:${chunks++}`, chunk as Buffer);
    return { hash, chunks };
  }

  private stored(hash: string): Input | undefined {
    return [...this.byPath.values()].find((input) => input.hash === hash);
  }
}

/** Returns a function that fetches an input into `folder`, once, and returns its path. */
export function inputFetcher({ redis, inputs }: RunKeys, folder: string): (input: Input) => Promise<string> {
  const fetched = new Map<string, Promise<string>>();
  async function fetchInput({ hash, chunks }: Input): Promise<string> {
    const path = join(folder, hash);
    await writeFile(path, '');
    for (let index = 0; index < chunks; index++) {
      const chunk = await redis.hgetBuffer(inputs, `${hash}:${index}`);
      if (!chunk) break;
      await appendFile(path, chunk);
    }
    if ((await hashOfFile(path)) === hash) return path;
    throw new SetupError('A PPD or document did not arrive as it was sent. Check that Redis evicts no keys.');
  }
  return (input) => {
    const fetching = fetched.get(input.hash) ?? fetchInput(input);
    fetched.set(input.hash, fetching);
    fetching.catch(() => fetched.delete(input.hash));
    return fetching;
  };
}
