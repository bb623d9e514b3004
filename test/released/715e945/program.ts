// A user's program that compiles against commit 715e945. It is only type-checked.
import { PassThrough } from 'node:stream';
import { compare, FakePrinter, hasFailed, listCases, loadPpd, merge, parsePpd, run, SetupError } from 'ppdproof';
import type * as Main from 'ppdproof';
import { answers, PERSONAS, readPrinterAttributes, Responder } from 'ppdproof/fake-printer';
import type * as Fake from 'ppdproof/fake-printer';
import * as ppds from 'ppdproof/ppd';

// Each value has every field of its type, so a field that is removed, narrowed or newly required does not compile.
const name: Main.CaseName = { ppd: 'a.ppd', doc: 'text.pdf', options: { copies: '2' } };
const change: Main.Change = {
  verdict: 'settings',
  stage: 'PPD',
  words: ['A value'],
  cause: 'A value',
  settings: [{ name: 'DENSITY', before: '3', after: '5' }],
  metadata: [{ name: 'Title' }],
  judgedBy: 'gstoraster',
  filtersBefore: ['pdftopdf'],
  changedInputs: ['PPD', 'document'],
  newMessages: ['ERROR: no'],
};
const result: Main.CaseResult = {
  ...name,
  status: 'failed',
  reason: 'digest-mismatch',
  message: 'It differs.',
  digest: '0123456789abcdef',
  size: 1,
  expected: 'fedcba9876543210',
  verified: true,
  recorded: false,
  cached: false,
  filters: ['pdftopdf'],
  states: ['+paused'],
  pages: ['1 1'],
  seconds: 1,
  filterSeconds: { pdftopdf: 1 },
  filterSecondsBefore: { pdftopdf: 1 },
  findings: [{ check: 'layout', message: 'expected a, saw b', expected: 'a', seen: 'b' }],
  unjudged: [{ check: 'decode', why: 'no decoder' }],
  change,
  unexplained: 'no snapshot',
};
const warning: Main.Warning = { code: 'unused-overlay', message: 'Nothing read it.' };
const stack = { name: 'host', packages: { cups: '2.4.2' }, overlays: ['stage'] };
const row = { ppd: 'a.ppd', doc: 'text.pdf', options: 'copies=2' };
const results: Main.RunResults = {
  version: 1,
  stack,
  before: stack,
  control: 'core_test',
  outputs: 'dump',
  scheme: 3,
  recordedOn: 'host',
  recordedWithoutOverlays: true,
  packageChanges: [],
  cases: [result],
  obsolete: [{ ...row, why: 'gone' }],
  updates: [{ ...row, kind: 'changed', digest: 'a', size: 1, before: 'b' }],
  warnings: [warning],
  failOnWarnings: true,
  interrupted: false,
  seconds: 1,
  shard: {
    ...{ index: 1, count: 2, plan: 'a', total: 2, positions: [0], fingerprints: ['a'], conditions: {} },
    ...{ options: { check: true, beforeOverlays: [] }, sides: ['a', 'b'], controlDumps: false, bundledSuite: false },
    ...{ denylist: [], obsolete: [], unusedOverlays: [0], unusedBeforeOverlays: [0], snapshots: {} },
  },
};
const verdicts: Main.Verdict[] = [
  'identical',
  'metadata',
  'rendering',
  'unknown',
  'settings',
  'content',
  'fixed',
  'broken',
];
const statuses: Main.Status[] = ['passed', 'failed', 'known-failure', 'skipped'];
const states: Main.CaseState[] = ['queued', 'printing', 'done', 'cancelled'];
const reasons: Main.Reason[] = [
  ...(['invalid-ppd', 'rejected', 'missing-filter', 'filter-failed', 'timeout', 'empty-output'] as const),
  ...(['output-limit', 'digest-mismatch', 'unstable', 'replay-mismatch', 'check-failed', 'unexpected-pass'] as const),
];
console.log(verdicts, statuses, states, reasons);

function textOf(event: Main.RunEvent): string {
  switch (event.type) {
    case 'note':
      return event.text;
    case 'begin':
      return `${event.cases.length} ${event.stack} ${event.jobs} ${event.update}`;
    case 'state':
      return `${event.case.ppd} ${event.state}`;
    case 'result':
      return event.result.status;
  }
}

const shared: Main.CompareBuildsOptions & Main.RunOptions = {
  control: 'core_test',
  suite: '.',
  ppds: ['ppds'],
  ppdGenerator: 'driverless',
  docs: ['docs'],
  docTypes: ['pdf', 'text'],
  digests: 'digests',
  options: ['copies=2'],
  sweep: true,
  persona: 'silent',
  stack: 'debian:bookworm',
  packages: ['hplip'],
  overlays: ['new'],
  beforeOverlays: ['old'],
  runtime: 'podman',
  jobs: 1,
  timeout: 9,
  maxOutput: 9,
  failOnWarnings: true,
  grep: 'a',
  passWithNoCases: true,
  cache: false,
  shard: '1/2',
  lastFailed: false,
  signal: new AbortController().signal,
  onEvent: (event) => console.log(textOf(event)),
  async onEvidence({ case: { ppd }, logFiles, pages }) {
    console.log(ppd, logFiles.before, logFiles.after);
    for (const { number, before, after, diff, zoom } of pages)
      console.log(number, before?.width, after?.height, diff?.dpi, diff?.rgb.length, zoom?.x, zoom?.y);
  },
};
const options: Main.RunOptions = {
  ...shared,
  update: true,
  keepOutputs: true,
  outputs: 'dump',
  debug: true,
  repeat: 2,
  strict: true,
  check: true,
  queue: 'redis://localhost',
};
const sides: Main.CompareOptions = { before: 'dump', after: 'host', beforeOverlays: [] };
const shards: Main.MergeOptions = { files: ['1.json'], update: true, digests: 'd', suite: '.', failOnWarnings: false };
for (const each of [results, await run(options), await compare(sides), await compare(shared), await merge(shards)])
  console.log(hasFailed(each) satisfies boolean);
for (const each of await listCases(options)) console.log(each satisfies Main.CaseName, each.skipped satisfies boolean);
console.log(new SetupError('no') satisfies Error);

const include = (file: string, from: string): ppds.IncludedFile => ({ file, data: from });
const parsing: ppds.ParseOptions = { file: 'a.ppd', include, maxBytes: 9 };
const ppd: Main.Ppd & ppds.Ppd = Math.random() ? loadPpd('a.ppd') : parsePpd(new Uint8Array(), parsing);
const place: ppds.Place = { file: 'a.ppd', line: 1 };
const choice: ppds.Choice = { name: 'A4', text: 'A4', code: '' };
const section: ppds.OrderSection = 'AnySetup';
const option: ppds.Option = {
  ...{ ...place, keyword: 'PageSize', text: 'Size', choices: [choice], defaultChoice: 'A4' },
  ...{ group: '', subgroup: '', installable: false, section, order: 10 },
  type: 'PickOne',
};
const constraint: ppds.Constraint = { ...place, terms: [{ option: 'Duplex', choice: '' }], resolver: '' };
const report: ppds.Report = ({ file, line }, severity, message) => console.log(file, line, severity, message);
for (const each of ppd.problems satisfies readonly ppds.Problem[]) report(each, each.severity, each.message);
for (const each of (ppd satisfies ppds.StatementTable).all('Font') satisfies readonly ppds.Statement[])
  console.log(each.keyword, each.option, each.translation, each.value, each.raw, each.valueTranslation);
for (const each of ppd.groups satisfies readonly ppds.Group[])
  console.log(each.name, each.text, each.options, each.subgroups);
for (const each of ppds.activeFilters(ppd) satisfies ppds.Filter[])
  console.log(each.keyword, each.source, each.destination, each.cost, each.program);
for (const each of ppds.customParameters(ppd, 'PageSize') satisfies ppds.CustomParameter[])
  console.log(each.name, each.position, each.type, each.min, each.max);
const paper: ppds.Paper | undefined = ppds.paperNamed(ppd, 'A4') ?? ppds.paperOfSize(ppd, 595, 842)?.paper;
const range: ppds.CustomPaperRange | undefined = ppd.customPaper;
console.log(paper?.name, paper?.text, paper?.width, paper?.height, paper?.imageable, ppd.papers, ppd.filters);
console.log(range?.minWidth, range?.maxWidth, range?.minHeight, range?.maxHeight, range?.margins);
console.log(ppd.find('Font', 'a'), ppd.value('Font', 'a'), ppd.option('Duplex'), ppd.text('de', 'PageSize', 'A4'));
console.log(ppds.findChoice(option, 'a4')?.code, ppds.choicesByText(option), ppd.options, ppd.constraints);

const marks = new ppds.Marks(ppds.parsePpd(''));
marks.markDefaults();
console.log((marks.mark('Duplex', 'None') satisfies ppds.MarkResult).marked, marks.choice('Duplex')?.name);
console.log([constraint, ...marks.conflicts()].map(ppds.constraintText), marks.code(section).length, marks.ppd);
for (const each of ppds.SECTIONS satisfies readonly ppds.Section[]) console.log(marks.emit(each) satisfies Buffer);
for (const each of marks.all satisfies readonly ppds.Mark[])
  console.log(each.option, each.choice, (each.values satisfies ppds.CustomValues).get('Width'));

const reply: Fake.Reply = { when: '01', send: '02', skip: '$1', why: 'It waits.' };
const status: Fake.Status = { state: 'faulted', message: 'PAPER OUT', code: 41000 };
const persona: Main.Persona & Fake.Persona = {
  name: 'mine',
  why: 'It is slow.',
  replies: [reply],
  pjl: true,
  status,
  bytesPerSecond: 9,
  dropAfterBytes: 9,
  clockSpeedup: 2,
  haste: 2,
};
const printing: Main.FakePrinterOptions & Fake.FakePrinterOptions = {
  directory: '.',
  listen: { path: 'socket' },
  maxBytes: 9,
  persona,
  attributes: new Uint8Array(),
  onData: (chunk, jobId) => console.log(chunk.length, jobId),
};
const printer = await FakePrinter.start(printing);
printer.on('refusal', (...[message, operation]: Fake.FakePrinterEvents['refusal']) => console.log(message, operation));
printer.on('job-start', ({ id, file, size }: Main.Job) => console.log(id, file, size));
printer.on('job', ({ outcome, error, attributes = [] }: Fake.Job) => {
  console.log(outcome satisfies Fake.JobOutcome, error);
  for (const each of attributes satisfies readonly Fake.JobAttribute[])
    console.log(each.name, each.syntax, each.values);
});
console.log(printer.address satisfies Fake.PrinterAddress, printer.jobs.length, await printer.idle());
await printer.close();
if (answers(PERSONAS[0])) new Responder(PERSONAS[0], new PassThrough()).read(Buffer.alloc(1));
console.log(readPrinterAttributes(new Uint8Array())[0]?.name);
