import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import type { Job, JobAttribute } from '../job.js';
import { decodeMessage, encodeMessage, fieldAt, HEADER_BYTES } from './codec.js';
import { attribute, GROUPS, MalformedIpp, type Attribute, type Group, type Message } from './message.js';
import { Operations, type TakeDocument } from './operations.js';
import { Refusal, STATUS } from './status.js';
import { checkContent } from './supported.js';

export interface IppHandlers {
  /** Stores a document as a job, and resolves when that has ended. */
  store(chunks: AsyncIterable<Buffer>, attributes: JobAttribute[]): Promise<Job>;
  onRefusal(message: string, operation?: string): void;
}

const MAX_ATTRIBUTE_BYTES = 256 * 1024;
const SENSED_BYTES = 1024;
const MAX_MESSAGE_LENGTH = 200;
const INFLATERS = new Map([
  ['gzip', createGunzip],
  ['deflate', createInflateRaw],
]);
/** It is normal for a client to ask for a job that is gone, or to cancel one that is complete. */
const ROUTINE: number[] = [STATUS.notFound, STATUS.notPossible, STATUS.operationNotSupported];

/** An HTTP server for IPP. It does not listen: the caller gives it each connection. */
export function ippServer(printer: readonly Attribute[], handlers: IppHandlers): Server {
  const operations = new Operations(printer);

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = request[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    let message: Message | undefined;
    let groups: Group[];
    let refusal: Refusal | undefined;
    try {
      const { attributes, rest } = await readAttributes(body);
      message = decodeMessage(attributes);
      groups = await operations.run(message, documentTaker(rest, body, printer, handlers));
    } catch (error) {
      if (request.destroyed && !request.complete) return;
      refusal = asRefusal(error);
      groups = refusal.unsupported.length > 0 ? [{ tag: GROUPS.unsupported, attributes: refusal.unsupported }] : [];
      if (!ROUTINE.includes(refusal.status)) handlers.onRefusal(refusal.message, message && operations.nameOf(message));
    }
    response.setHeader('Content-Type', 'application/ipp').end(encodeMessage(responseTo(message, groups, refusal)));
    // Clients read the response only when they have sent everything, so what is left is read and dropped.
    while (!(await body.next()).done);
  }

  return createServer({ requestTimeout: 0, keepAliveTimeout: 0 }, (request, response) => {
    const { method, headers } = request;
    const isIpp =
      headers['content-type']?.startsWith('application/ipp') &&
      (headers['content-encoding'] ?? 'identity') === 'identity';
    if (method === 'POST' && isIpp) answer(request, response).catch(() => response.destroy());
    else response.writeHead(method === 'POST' ? 415 : 405, { Allow: 'POST' }).end();
  });
}

/** Reads up to the end of the attributes. `rest` is what came after them in the same chunk. */
async function readAttributes(body: AsyncIterator<Buffer>): Promise<{ attributes: Buffer; rest: Buffer }> {
  const buffer = Buffer.allocUnsafe(MAX_ATTRIBUTE_BYTES);
  for (let [filled, at] = [0, HEADER_BYTES]; filled < buffer.length;) {
    const next = await body.next();
    if (next.done) throw new MalformedIpp(`it ends before its attributes do, after ${filled} bytes`);
    const before = filled;
    const data = buffer.subarray(0, (filled += next.value.copy(buffer, filled)));
    for (let field = fieldAt(data, at); field; field = fieldAt(data, at)) {
      at = field.end;
      if (field.tag === GROUPS.end)
        return { attributes: Buffer.from(data.subarray(0, at)), rest: next.value.subarray(at - before) };
    }
  }
  throw new Refusal(STATUS.tooLarge, `the attributes have more than ${MAX_ATTRIBUTE_BYTES / 1024} KB`);
}

function documentTaker(
  first: Buffer,
  body: AsyncIterator<Buffer>,
  printer: readonly Attribute[],
  { store }: IppHandlers,
): TakeDocument {
  async function* sent() {
    yield first;
    // A `for await` that is left early would close the connection before the response is sent.
    for (let next = await body.next(); !next.done; next = await body.next()) yield next.value;
  }
  return async ({ attributes, format, compression = 'none' }) => {
    const inflater = INFLATERS.get(compression)?.({ chunkSize: 1 << 18 });
    if (!inflater && compression !== 'none')
      throw new Refusal(STATUS.compressionNotSupported, `compression=${compression} is not supported`);
    let head = Buffer.alloc(0);
    async function* document() {
      // An error of either stream also ends the loop, so the callback has nothing to do.
      const chunks: AsyncIterable<Buffer> = inflater ? pipeline(Readable.from(sent()), inflater, () => {}) : sent();
      for await (const chunk of chunks) {
        if (head.length < SENSED_BYTES) head = Buffer.concat([head, chunk.subarray(0, SENSED_BYTES)]);
        yield chunk;
      }
    }
    const { outcome, error } = await store(document(), attributes);
    if (outcome === 'complete') return head.length > 0 ? checkContent(head, printer, format) : undefined;
    if (outcome === 'dropped') throw new Refusal(STATUS.compressionError, `the document cannot be read: ${error}`);
    throw new Refusal(outcome === 'too-large' ? STATUS.tooLarge : STATUS.internalError, error ?? outcome);
  };
}

function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof MalformedIpp)
    return new Refusal(STATUS.badRequest, `the request is malformed: ${error.message}`);
  return new Refusal(STATUS.internalError, error instanceof Error ? error.message : String(error));
}

function responseTo(request: Message | undefined, groups: Group[], refusal?: Refusal): Message {
  const attributes = [
    attribute('attributes-charset', 'charset', 'utf-8'),
    attribute('attributes-natural-language', 'naturalLanguage', 'en'),
    ...(refusal
      ? [attribute('status-message', 'textWithoutLanguage', refusal.message.slice(0, MAX_MESSAGE_LENGTH))]
      : []),
  ];
  const ignores = groups.some(({ tag }) => tag === GROUPS.unsupported);
  return {
    version: request?.version ?? [1, 1],
    code: refusal?.status ?? (ignores ? STATUS.okIgnoredAttributes : STATUS.ok),
    id: request?.id ?? 0,
    groups: [{ tag: GROUPS.operation, attributes }, ...groups],
  };
}
