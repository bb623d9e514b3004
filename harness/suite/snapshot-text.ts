import type { Setting } from '../decode/model.js';
import type { StoredName } from '../model/case.js';
import { snapshot as schema, type Snapshot } from '../model/snapshot.js';
import { hashOf } from '../system/content-hash.js';
import { validate } from '../system/schema-errors.js';

// One case of a snapshot file: lines of `name: value`, indented in three levels. docs/snapshots.md has an example.

export type CaseSnapshot = Omit<StoredName, 'ppd'> & { snapshot: Snapshot };

interface Line {
  name: string;
  value: string;
  below: Line[];
}

const LISTS = ['settings', 'derived', 'metadata'] as const;
const AT_THE_END = 'at the end of the job';

export function formatSnapshot({ doc, options, snapshot }: CaseSnapshot): string {
  const { format, model, digest, size, ppd, document, stages, languages, body, undecoded, pages } = snapshot;
  const lines = [
    line(0, 'case', doc),
    ...(options ? [line(1, 'options', options)] : []),
    ...(format ? [line(1, 'format', format)] : []),
    ...(model ? [line(1, 'model', model)] : []),
    ...Object.entries({ ppd, document, digest, size }).map(([name, value]) => line(1, name, value)),
    ...section(
      'stages',
      stages.map(({ name, digest: value = '' }) => ({ name, value })),
    ),
    ...languages.map((name) => line(1, 'language', name)),
    line(1, 'body', body),
    ...(undecoded
      ? section('undecoded', pairs({ why: undecoded.why, hash: undecoded.hash, ...undecoded.invalid }))
      : []),
    ...LISTS.flatMap((list) => listLines(list, snapshot[list], pages.length)),
    ...pages.flatMap(({ header, ink, hash }, index) => section(`page ${index + 1}`, pairs({ ...header, ink, hash }))),
  ];
  return [...lines, line(1, 'checksum', checksum(lines)), ''].join('\n');
}

/** Undefined if it was cut or edited, since it would then report changes that never happened. */
export function parseSnapshot(text: string): CaseSnapshot | undefined {
  const lines = text
    .split('\n')
    .map((each) => each.trimEnd())
    .filter(Boolean);
  if (lines.pop() !== line(1, 'checksum', checksum(lines))) return undefined;
  const { value: doc = '', below = [] } = toTree(lines)[0] ?? {};
  const find = (wanted: string) => below.find(({ name }) => name === wanted);
  const fields = (parent: Line) => Object.fromEntries(parent.below.map(({ name, value }) => [name, value]));
  const numbered = (prefix: string) =>
    below
      .filter(({ name }) => name.startsWith(prefix))
      .map((each) => ({ ...each, number: Number(each.name.slice(prefix.length)) }));
  const pages = numbered('page ');
  const list = (kind: string) =>
    below
      .filter(({ name }) => name.startsWith(`${kind} `))
      .flatMap((group) => {
        const after = group.name.endsWith(AT_THE_END) ? pages.length : Number(group.name.split(' ').at(-1)) - 1;
        return group.below.map(({ name, value }) => ({ name, value, after }));
      });
  const undecoded = find('undecoded');
  const { offset, rule, ...fault } = undecoded ? fields(undecoded) : {};
  const result = validate(schema, {
    ...Object.fromEntries(['model', 'ppd', 'document', 'digest', 'body'].map((name) => [name, find(name)?.value])),
    format: find('format') && Number(find('format')?.value),
    size: Number(find('size')?.value),
    stages: find('stages')?.below.map(({ name, value }) => ({ name, digest: value || undefined })),
    languages: below.filter(({ name }) => name === 'language').map(({ value }) => value),
    undecoded: undecoded && { ...fault, ...(rule && { invalid: { offset: Number(offset), rule } }) },
    ...Object.fromEntries(LISTS.map((kind) => [kind, list(kind)])),
    pages: pages.map(fields).map(({ ink, hash, ...header }) => ({ header, ink: Number(ink), hash })),
  });
  return result.problems ? undefined : { doc, options: find('options')?.value ?? '', snapshot: result.data };
}

/** Entries keep their order, since it matters to a printer. */
function listLines(kind: string, entries: readonly Setting[], pages: number): string[] {
  const place = (after: number) => (after > 0 && after === pages ? AT_THE_END : `from page ${after + 1}`);
  return entries.flatMap(({ name, value, after }, index) => [
    ...(after === entries[index - 1]?.after ? [] : [line(1, `${kind} ${place(after)}`, '')]),
    line(2, name, value),
  ]);
}

function section(title: string, rows: readonly { name: string; value: string | number }[]): string[] {
  return [line(1, title, ''), ...rows.map(({ name, value }) => line(2, name, value))];
}

function pairs(fields: Record<string, string | number>): { name: string; value: string | number }[] {
  return Object.entries(fields).map(([name, value]) => ({ name, value }));
}

function line(depth: number, name: string, value: string | number): string {
  return `${'  '.repeat(depth)}${escaped(name).replace(/:(?= |$)/g, '\\x3a')}: ${escaped(String(value))}`.trimEnd();
}

function toTree(lines: readonly string[]): Line[] {
  const top: Line[] = [];
  const levels = [top];
  for (const text of lines) {
    const [, indent = '', name = '', value = ''] = /^( *)(.*?):(?: (.*))?$/.exec(text) ?? [];
    const node = { name: unescaped(name), value: unescaped(value), below: [] };
    levels[indent.length / 2]?.push(node);
    levels[indent.length / 2 + 1] = node.below;
  }
  return top;
}

/** Leaves only characters that no editor, terminal or Unicode normalisation changes. */
function escaped(text: string): string {
  return text.replace(/[^ -~…\u00c0-\u00ff]|\\(?=[xu])|^ | $/g, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, '0')}` : `\\u${code.padStart(4, '0')}`;
  });
}

function unescaped(text: string): string {
  return text.replace(/\\x\w{2}|\\u\w{4}/g, (code) => String.fromCharCode(parseInt(code.slice(2), 16)));
}

function checksum(lines: readonly string[]): string {
  return hashOf(lines.join('\n')).slice(0, 8);
}
