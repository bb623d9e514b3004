// A user's program that compiles against version 0.1.0. It is only type-checked.
import { compare, hasFailed, listCases, merge, run } from 'ppdproof';
import type {
  CaseResult,
  Change,
  CompareOptions,
  MergeOptions,
  Persona,
  RunEvent,
  RunOptions,
  RunResults,
} from 'ppdproof';
import { FakePrinter, PERSONAS } from 'ppdproof/fake-printer';
import { Marks, parsePpd } from 'ppdproof/ppd';

const change: Change = {
  verdict: 'settings',
  stage: 'PPD',
  words: [],
  cause: 'A value',
  settings: [{ name: 'DENSITY', after: '5' }],
  metadata: [],
};
const result: CaseResult = {
  ppd: 'a.ppd',
  doc: 'text.pdf',
  options: { copies: '2' },
  status: 'failed',
  reason: 'digest-mismatch',
  verified: true,
  cached: false,
  filters: [],
  change,
};
const results: RunResults = {
  version: 1,
  stack: { name: 'host', packages: {}, overlays: [] },
  scheme: 2,
  packageChanges: [],
  cases: [result],
  obsolete: [],
  interrupted: false,
  seconds: 1,
};
const persona: Persona = {
  name: 'mine',
  pjl: true,
  haste: 2,
  replies: [{ when: '01', send: '02' }],
  status: { state: 'idle' },
};

function textOf(event: RunEvent): string {
  switch (event.type) {
    case 'note':
      return event.text;
    case 'begin':
      return `${event.cases.length} ${event.stack} ${event.jobs}`;
    case 'state':
      return `${event.case.ppd} ${event.state}`;
    case 'result':
      return `${event.result.status} ${event.result.findings?.[0]?.check} ${event.result.change?.judgedBy}`;
  }
}

const options: RunOptions = {
  control: 'all',
  suite: '.',
  ppds: ['ppds'],
  docs: ['docs'],
  digests: 'digests',
  update: true,
  outputs: false,
  debug: false,
  options: ['copies=2'],
  sweep: true,
  check: true,
  persona: 'silent',
  stack: 'host',
  overlays: [],
  runtime: 'bwrap',
  jobs: 1,
  timeout: 9,
  maxOutput: 9,
  repeat: 2,
  strict: true,
  grep: 'a',
  cache: false,
  shard: '1/2',
  lastFailed: false,
  signal: new AbortController().signal,
  onEvent: (event) => console.log(textOf(event)),
};
const sides: CompareOptions = { before: 'dump', after: 'host', ppds: options.ppds };
const shards: MergeOptions = { files: ['1.json'], update: true, digests: 'digests', suite: '.' };

for (const each of [results, await run(options), await compare(sides), await merge(shards)])
  console.log(hasFailed(each), each.before?.name, each.updates?.[0]?.kind, each.shard?.index, each.obsolete[0]?.why);
console.log((await listCases(options))[0]?.skipped, PERSONAS, new Marks(parsePpd(Buffer.alloc(0))).conflicts());
await FakePrinter.start({ directory: '.', listen: { host: '127.0.0.1', port: 0 }, persona });
