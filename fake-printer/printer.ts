import { EventEmitter, once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import type { Job } from './job.js';
import type { Persona } from './persona.js';
import { receive } from './receive.js';
import { Spool } from './spool.js';

export interface FakePrinterOptions {
  /** Where job files go; created if missing. No file in it is ever overwritten. */
  readonly directory: string;
  /** A TCP port (0 picks a free one; the host defaults to 127.0.0.1) or a Unix socket. */
  readonly listen: { readonly port: number; readonly host?: string } | { readonly path: string };
  /** A longer job is cut to this size and its connection dropped. */
  readonly maxBytes?: number;
  /** By default the printer never replies and reads at full speed. */
  readonly persona?: Persona;
  /** Sees exactly the bytes of the job's file, in order. Throwing drops the job. */
  readonly onData?: (chunk: Buffer, jobId: number) => void;
}

export type PrinterAddress = { readonly host: string; readonly port: number } | { readonly path: string };

export interface FakePrinterEvents {
  'job-start': [job: Job];
  /** The job has ended, with any outcome, and its file is closed. */
  job: [job: Job];
}

/** A socket (JetDirect) printer: each connection is one job, streamed to a file. */
export class FakePrinter extends EventEmitter<FakePrinterEvents> {
  readonly address: PrinterAddress;
  readonly #server: Server;
  readonly #options: FakePrinterOptions;
  readonly #jobs = new Map<number, Job>();
  readonly #connections = new Map<Socket, Promise<void>>();
  #closed: Promise<void> | undefined;

  static async start(options: FakePrinterOptions): Promise<FakePrinter> {
    const { directory, listen, maxBytes = Infinity } = options;
    if (maxBytes !== Infinity && !(Number.isInteger(maxBytes) && maxBytes >= 0)) {
      throw new RangeError(`maxBytes must be a whole number of bytes, but got ${maxBytes}`);
    }
    const spool = await Spool.open(directory);
    // Half-open, so that the client sees our close only once its job is on disk.
    const server = createServer({ allowHalfOpen: true });
    server.listen('path' in listen ? { path: listen.path } : { port: listen.port, host: listen.host ?? '127.0.0.1' });
    await once(server, 'listening');
    return new FakePrinter(server, spool, options);
  }

  private constructor(server: Server, spool: Spool, options: FakePrinterOptions) {
    super();
    this.#server = server;
    this.#options = options;
    const bound = server.address() as AddressInfo | string;
    this.address = typeof bound === 'string' ? { path: bound } : { host: bound.address, port: bound.port };
    // A failed accept() affects only that client, so keep listening.
    server.on('error', () => {});
    server.on('connection', (socket) => {
      this.#connections.set(socket, this.#serve(socket, spool));
    });
  }

  /** A snapshot of every job so far, in order of connection. */
  get jobs(): readonly Job[] {
    return [...this.#jobs.values()];
  }

  /** Resolves once every accepted connection has ended and its file is closed. */
  async idle(): Promise<void> {
    while (this.#connections.size > 0) await Promise.allSettled(this.#connections.values());
  }

  /** Stops listening, drops open connections and closes their files. Safe to call again. */
  close(): Promise<void> {
    return (this.#closed ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    const stopped = new Promise((resolve) => this.#server.close(resolve));
    for (const socket of this.#connections.keys()) socket.destroy(new Error('The printer was closed during the job'));
    await Promise.all([stopped, this.idle()]);
  }

  async #serve(socket: Socket, spool: Spool): Promise<void> {
    // receive() reports errors while it reads; one that comes later no longer concerns the job.
    socket.on('error', () => {});
    const file = spool.create();
    let job: Job = { id: file.id, file: file.path, size: 0, outcome: 'receiving' };
    const update = (change: Partial<Job>): Job => {
      job = Object.freeze({ ...job, ...change });
      this.#jobs.set(job.id, job);
      return job;
    };

    // Lets the caller register the connection first, so that a listener may call idle() or close().
    await Promise.resolve();
    try {
      this.emit('job-start', update({}));
      const result = await receive(socket, file, {
        maxBytes: this.#options.maxBytes ?? Infinity,
        persona: this.#options.persona,
        onWritten: (chunk) => {
          update({ size: job.size + chunk.length });
          this.#options.onData?.(chunk, job.id);
        },
      });
      this.emit('job', update(result));
    } finally {
      socket.destroy();
      this.#connections.delete(socket);
    }
  }
}
