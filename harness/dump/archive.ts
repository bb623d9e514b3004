import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { TAR_END, tarHeader, tarPadding } from '../system/archives/tar-format.js';
import { throughXz } from '../system/archives/xz.js';
import { messageOf, SetupError } from '../system/setup-error.js';

/** The large members are gzipped already, so xz uses its fastest settings. */
const XZ_FLAGS = ['--compress', '--threads=1', '--check=crc32', '--lzma2=preset=0,dict=64KiB,mf=hc3,depth=1'];

/** Streams members into a tar.xz file, without holding them in memory. */
export class ArchiveWriter {
  private readonly input = new PassThrough();
  private readonly written: Promise<void>;
  private queue: Promise<void> = Promise.resolve();

  constructor(path: string) {
    this.written = pipeline(throughXz(this.input, XZ_FLAGS), createWriteStream(path)).catch((error: unknown) => {
      this.input.destroy();
      throw new SetupError(`Cannot write ${path}: ${messageOf(error)}. Free some space, or choose other --outputs.`);
    });
    this.written.catch(() => undefined);
  }

  /** `files` holds the paths on disk by their names inside. */
  add(files: ReadonlyMap<string, string>): Promise<void> {
    return (this.queue = this.queue.then(async () => {
      for (const [name, file] of files) await this.append(name, file);
    }));
  }

  async close(): Promise<void> {
    await this.queue;
    this.input.end(TAR_END);
    await this.written;
  }

  async abandon(): Promise<void> {
    this.input.destroy();
    await this.written.catch(() => undefined);
  }

  private async append(path: string, file: string): Promise<void> {
    const { size, mtime } = await stat(file);
    await this.write(tarHeader({ path, size, mtime, mode: path.endsWith('.sh') ? 0o755 : 0o644, type: 'File' }));
    for await (const chunk of createReadStream(file)) await this.write(chunk as Buffer);
    await this.write(tarPadding(size));
  }

  private async write(chunk: Buffer): Promise<void> {
    const flushed = new Promise((resolve) => this.input.write(chunk, resolve));
    await Promise.race([flushed, this.written]);
  }
}
