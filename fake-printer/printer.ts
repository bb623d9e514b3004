import { EventEmitter, once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import type { Attribute } from './ipp/message.js';
import { readPrinterAttributes } from './ipp/saved-response.js';
import { ippServer } from './ipp/server.js';
import type { Job } from './job.js';
import type { Persona } from './persona.js';
import { receive, type ReceiveOptions } from './receive.js';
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
  /**
   * A saved Get-Printer-Attributes response, binary or as `ipptool --ippserver` writes it. If set, the printer speaks
   * IPP.
   */
  readonly attributes?: Uint8Array;
  /** Sees exactly the bytes of the job's file, in order. Throwing drops the job. */
  readonly onData?: (chunk: Buffer, jobId: number) => void;
}

export type PrinterAddress = { readonly host: string; readonly port: number } | { readonly path: string };

export interface FakePrinterEvents {
  'job-start': [job: Job];
  /** The job has ended, with any outcome, and its file is closed. */
  job: [job: Job];
  /** An IPP request was malformed, or asked for something that the attributes do not offer. */
  refusal: [message: string, operation?: string];
}

/** A socket (JetDirect) printer, for which each connection is one job, or an IPP printer. Each job is streamed to a file. */
export class FakePrinter extends EventEmitter<FakePrinterEvents> {
  readonly address: PrinterAddress;
  readonly #server: Server;
  readonly #options: FakePrinterOptions;
  readonly #jobs = new Map<number, Job>();
  readonly #spool: Spool;
  readonly #sockets = new Set<Socket>();
  readonly #receiving = new Set<Promise<unknown>>();
  #closed: Promise<void> | undefined;

  static async start(options: FakePrinterOptions): Promise<FakePrinter> {
    const { directory, listen, maxBytes = Infinity } = options;
    if (maxBytes !== Infinity && !(Number.isInteger(maxBytes) && maxBytes >= 0)) {
      throw new RangeError(`maxBytes must be a whole number of bytes, but got ${maxBytes}`);
    }
    if (options.attributes && options.persona) throw new TypeError('A persona is for a socket printer, not for IPP');
    const ipp = options.attributes && readPrinterAttributes(options.attributes);
    const spool = await Spool.open(directory);
    // Half-open, so that the client sees our close only once its job is on disk.
    const server = createServer({ allowHalfOpen: true });
    server.listen('path' in listen ? { path: listen.path } : { port: listen.port, host: listen.host ?? '127.0.0.1' });
    await once(server, 'listening');
    return new FakePrinter(server, spool, options, ipp);
  }

  private constructor(server: Server, spool: Spool, options: FakePrinterOptions, ipp?: Attribute[]) {
    super();
    this.#server = server;
    this.#spool = spool;
    this.#options = options;
    const bound = server.address() as AddressInfo | string;
    this.address = typeof bound === 'string' ? { path: bound } : { host: bound.address, port: bound.port };
    // A failed accept() affects only that client, so keep listening.
    server.on('error', () => {});
    const http =
      ipp &&
      ippServer(ipp, {
        store: (chunks, attributes) => this.#take(chunks, { attributes }),
        onRefusal: (message, operation) => this.emit('refusal', message, operation),
      });
    server.on('connection', (socket) => {
      this.#sockets.add(socket.on('close', () => this.#sockets.delete(socket)));
      // receive() reports errors while it reads; one that comes later no longer concerns the job.
      socket.on('error', () => {});
      if (http) http.emit('connection', socket);
      else this.#serve(socket);
    });
  }

  /** A snapshot of every job so far, in order of connection. */
  get jobs(): readonly Job[] {
    return [...this.#jobs.values()];
  }

  /** Resolves once every job so far has ended and its file is closed. */
  async idle(): Promise<void> {
    while (this.#receiving.size > 0) await Promise.allSettled(this.#receiving);
  }

  /** Stops listening, drops open connections and closes their files. Safe to call again. */
  close(): Promise<void> {
    return (this.#closed ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    const stopped = new Promise((resolve) => this.#server.close(resolve));
    for (const socket of this.#sockets) socket.destroy(new Error('The printer was closed during the job'));
    await Promise.all([stopped, this.idle()]);
  }

  #serve(socket: Socket): void {
    const { persona } = this.#options;
    const chunks = socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
    void this.#take(chunks, {}, persona && { persona, socket }).finally(() => socket.destroy());
  }

  #take(chunks: AsyncIterable<Buffer>, details: Partial<Job>, behaviour?: ReceiveOptions['behaviour']): Promise<Job> {
    const file = this.#spool.create();
    let job: Job = { id: file.id, file: file.path, size: 0, outcome: 'receiving', ...details };
    const update = (change: Partial<Job>): Job => {
      job = Object.freeze({ ...job, ...change });
      this.#jobs.set(job.id, job);
      return job;
    };
    const onWritten = (chunk: Buffer) => {
      update({ size: job.size + chunk.length });
      this.#options.onData?.(chunk, job.id);
    };
    // It starts after it is registered, so that a listener may call idle() or close().
    const receiving = Promise.resolve()
      .then(async () => {
        this.emit('job-start', update({}));
        const result = await receive(chunks, file, {
          maxBytes: this.#options.maxBytes ?? Infinity,
          behaviour,
          onWritten,
        });
        this.emit('job', update(result));
        return job;
      })
      .finally(() => this.#receiving.delete(receiving));
    this.#receiving.add(receiving);
    return receiving;
  }
}
