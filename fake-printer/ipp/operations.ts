import type { JobAttribute } from '../job.js';
import { attribute, attributesIn, GROUPS, valuesOf, type Attribute, type Group, type Message } from './message.js';
import { servedAttributes } from './saved-response.js';
import { Refusal, STATUS } from './status.js';
import { checkDocumentAttributes, checkJobAttributes } from './supported.js';
import { flatten, valueText } from './value-text.js';

/** Stores the document that follows a request's attributes, or throws a `Refusal`. */
export type TakeDocument = (document: {
  attributes: JobAttribute[];
  format?: string;
  compression?: string;
}) => Promise<void>;

interface Request {
  operation: Attribute[];
  job: Attribute[];
  /** The request as a job records it. */
  recorded: JobAttribute[];
  text(name: string): string | undefined;
  takeDocument: TakeDocument;
}

interface IppJob {
  id: number;
  state: keyof typeof JOB_STATES;
  /** The request that created it. */
  created: Request;
}

const JOB_STATES = { pending: 3, canceled: 7, aborted: 8, completed: 9 };
const REASONS = {
  pending: 'job-incoming',
  canceled: 'job-canceled-by-user',
  aborted: 'aborted-by-system',
  completed: 'job-completed-successfully',
};
/** Attributes that say where a request goes, and not what is printed. */
const ADDRESSES = ['printer-uri', 'job-uri', 'job-id'];
const GROUP_NAMES = ['all', 'job-template', 'printer-description', 'job-description'];
const KEPT_JOBS = 1000;

/** The operations of RFC 8011 that a client needs to print. A job is completed as soon as its last document is stored. */
export class Operations {
  readonly #jobs = new Map<number, IppJob>();
  #lastId = 0;
  readonly #table = new Map<number, [name: string, run: (request: Request) => Group[] | Promise<Group[]>]>([
    [0x02, ['Print-Job', (request) => this.#printJob(request)]],
    [0x04, ['Validate-Job', (request) => this.#validate(request)]],
    [0x05, ['Create-Job', (request) => [...this.#validate(request), describe(this.#create(request))]]],
    [0x06, ['Send-Document', (request) => this.#sendDocument(request)]],
    [0x08, ['Cancel-Job', (request) => this.#end(request, 'canceled')]],
    [0x09, ['Get-Job-Attributes', (request) => [describe(this.#find(request), request)]]],
    [0x0a, ['Get-Jobs', (request) => this.#list(request)]],
    [0x0b, ['Get-Printer-Attributes', (request) => this.#describePrinter(request)]],
    [0x3b, ['Close-Job', (request) => this.#end(request, 'completed')]],
  ]);

  constructor(private readonly printer: readonly Attribute[]) {}

  nameOf({ code }: Message): string | undefined {
    return this.#table.get(code)?.[0];
  }

  /** Returns the response's groups after the first, or throws a `Refusal`. */
  async run(message: Message, takeDocument: TakeDocument): Promise<Group[]> {
    const { version, code, id, groups } = message;
    const operation = groups[0]?.tag === GROUPS.operation ? groups[0].attributes : [];
    const text = (name: string) => valuesOf(operation, name)?.map(valueText)[0];
    if (version[0] !== 1 && version[0] !== 2)
      throw new Refusal(STATUS.versionNotSupported, `there is no IPP/${version.join('.')}`);
    if (id < 1 || operation[0]?.name !== 'attributes-charset' || operation[1]?.name !== 'attributes-natural-language')
      throw new Refusal(STATUS.badRequest, 'a request needs an id, and must start with its charset and language');
    if (!text('printer-uri') && !text('job-uri')) throw new Refusal(STATUS.badRequest, 'there is no printer-uri');
    const [name, run] = this.#table.get(code) ?? [];
    const offered = valuesOf(this.printer, 'operations-supported')?.map(valueText);
    if (!name || !run || (offered?.includes(String(code)) === false && name !== 'Get-Printer-Attributes'))
      throw new Refusal(STATUS.operationNotSupported, `the operation ${name ?? code} is not supported`);
    const job = attributesIn(message, GROUPS.job);
    const recorded = [
      { name: 'operation', syntax: `IPP/${version.join('.')}`, values: [name] },
      ...flatten(groups.flatMap(({ attributes }) => attributes).filter((each) => !ADDRESSES.includes(each.name))),
    ];
    return run({ operation, job, recorded, text, takeDocument });
  }

  #validate({ operation, job }: Request): Group[] {
    checkDocumentAttributes(operation, this.printer);
    const attributes = checkJobAttributes(job, this.printer);
    return attributes.length > 0 ? [{ tag: GROUPS.unsupported, attributes }] : [];
  }

  #create(created: Request): IppJob {
    const job: IppJob = { id: ++this.#lastId, state: 'pending', created };
    this.#jobs.set(job.id, job).delete(job.id - KEPT_JOBS);
    return job;
  }

  async #printJob(request: Request): Promise<Group[]> {
    const ignored = this.#validate(request);
    return [...ignored, await receive(this.#create(request), request, true)];
  }

  async #sendDocument(request: Request): Promise<Group[]> {
    const isLast = request.text('last-document');
    if (!isLast) throw new Refusal(STATUS.badRequest, 'Send-Document has no last-document');
    checkDocumentAttributes(request.operation, this.printer);
    return [await receive(this.#pending(request), request, isLast === 'true')];
  }

  #end(request: Request, state: IppJob['state']): Group[] {
    this.#pending(request).state = state;
    return [];
  }

  #find({ text }: Request): IppJob {
    const id = text('job-id') ?? text('job-uri')?.split('/').at(-1);
    const job = this.#jobs.get(Number(id));
    if (!job) throw new Refusal(id ? STATUS.notFound : STATUS.badRequest, `there is no job ${id ?? 'id'}`);
    return job;
  }

  #pending(request: Request): IppJob {
    const job = this.#find(request);
    if (job.state !== 'pending') throw new Refusal(STATUS.notPossible, `job ${job.id} is ${job.state}`);
    return job;
  }

  #list(request: Request): Group[] {
    const which = request.text('which-jobs');
    const user = request.text('my-jobs') === 'true' ? request.text('requesting-user-name') : undefined;
    return [...this.#jobs.values()]
      .filter(({ state }) => which === 'all' || (state !== 'pending') === (which === 'completed'))
      .filter(({ created }) => !user || created.text('requesting-user-name') === user)
      .map((job) => describe(job, request, ['job-id', 'job-uri']));
  }

  #describePrinter(request: Request): Group[] {
    const served = servedAttributes(this.printer, request.text('printer-uri') ?? '');
    return [{ tag: GROUPS.printer, attributes: requested(served, request) }];
  }
}

async function receive(job: IppJob, request: Request, isLast: boolean): Promise<Group> {
  const attributes = [...new Set([job.created, request])].flatMap(({ recorded }) => recorded);
  try {
    await request.takeDocument({
      attributes,
      format: request.text('document-format'),
      compression: request.text('compression'),
    });
  } catch (error) {
    job.state = 'aborted';
    throw error;
  }
  if (isLast && job.state === 'pending') job.state = 'completed';
  return describe(job);
}

function describe({ id, state, created: { text } }: IppJob, request?: Request, byDefault?: string[]): Group {
  const uri = text('printer-uri') ?? '';
  const attributes = [
    attribute('job-id', 'integer', id),
    attribute('job-uri', 'uri', `${uri.replace(/\?.*/s, '')}/${id}`),
    attribute('job-state', 'enum', JOB_STATES[state]),
    attribute('job-state-reasons', 'keyword', REASONS[state]),
  ];
  const details = [
    attribute('job-printer-uri', 'uri', uri),
    attribute('job-name', 'nameWithoutLanguage', text('job-name') ?? 'untitled'),
    attribute('job-originating-user-name', 'nameWithoutLanguage', text('requesting-user-name') ?? 'anonymous'),
    // The printer has no clock, so that its answers are the same in every run.
    ...['job-printer-up-time', 'time-at-creation', 'time-at-processing', 'time-at-completed'].map((name) =>
      attribute(name, 'integer', 1),
    ),
  ];
  return {
    tag: GROUPS.job,
    attributes: request ? requested([...attributes, ...details], request, byDefault) : attributes,
  };
}

function requested(attributes: Attribute[], { operation }: Request, byDefault = ['all']): Attribute[] {
  const names = valuesOf(operation, 'requested-attributes')?.map(valueText) ?? byDefault;
  const wantsGroup = names.some((name) => GROUP_NAMES.includes(name));
  // The database is large, so a printer sends it only when it is named.
  return attributes.filter(({ name }) => names.includes(name) || (wantsGroup && name !== 'media-col-database'));
}
