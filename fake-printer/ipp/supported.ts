import { TAGS, valuesOf, type Attribute, type Value } from './message.js';
import { Refusal, STATUS } from './status.js';
import { valueText } from './value-text.js';

/** In hundredths of a millimetre. A PPD has sizes in points, so they come back rounded. */
const SIZE_TOLERANCE = 50;
const SHOWN_VALUES = 8;
const ANY_FORMAT = 'application/octet-stream';
const SIGNATURES: [format: string, start: RegExp][] = [
  ['application/PCLm', /^%PDF-[^\n]*\n%PCLm/],
  ['application/pdf', /%PDF-/],
  ['image/urf', /^UNIRAST\0/],
  ['image/pwg-raster', /^RaS2/],
  ['image/jpeg', /^\xff\xd8/],
];

/** Refuses values that the printer does not offer. Returns the attributes that it does not know, and so ignores. */
export function checkJobAttributes(job: readonly Attribute[], printer: readonly Attribute[]): Attribute[] {
  const problems = job.flatMap((each) => problemsOf(each, printer).map((text) => ({ each, text })));
  if (problems.length > 0) {
    const refused = new Set(problems.map(({ each }) => each));
    throw new Refusal(STATUS.valuesNotSupported, problems.map(({ text }) => text).join('; '), [...refused]);
  }
  return job
    .filter(({ name }) => !valuesOf(printer, `${name}-supported`))
    .map(({ name }) => ({ name, values: [{ tag: TAGS.unsupported, bytes: Buffer.alloc(0) }] }));
}

/** Refuses a `document-format` or `compression` that the printer does not offer. */
export function checkDocumentAttributes(operation: readonly Attribute[], printer: readonly Attribute[]): void {
  const statuses = { 'document-format': STATUS.formatNotSupported, compression: STATUS.compressionNotSupported };
  for (const [name, status] of Object.entries(statuses)) {
    const given = operation.find((each) => each.name === name);
    const [problem] = given ? problemsOf(given, printer) : [];
    if (given && problem) throw new Refusal(status, problem, [given]);
  }
}

/** Refuses a document that does not start as its format does, or whose detected format is not offered. */
export function checkContent(head: Buffer, printer: readonly Attribute[], format = ANY_FORMAT): void {
  const found = SIGNATURES.filter(([, start]) => start.test(head.toString('latin1'))).map(([name]) =>
    name.toLowerCase(),
  );
  const offered = valuesOf(printer, 'document-format-supported')?.map((value) => valueText(value).toLowerCase());
  if (format === ANY_FORMAT && found.length > 0 && !found.some((each) => offered?.includes(each)))
    throw new Refusal(
      STATUS.formatNotSupported,
      `the document is ${found[0]}, which is not in document-format-supported`,
    );
  const isKnown = SIGNATURES.some(([name]) => name.toLowerCase() === format.toLowerCase());
  if (isKnown && !found.includes(format.toLowerCase()))
    throw new Refusal(STATUS.formatError, `the document is not ${format}, as its document-format says`);
}

function problemsOf({ name, values }: Attribute, printer: readonly Attribute[]): string[] {
  const offered = valuesOf(printer, `${name}-supported`)?.filter(({ tag }) => tag >= TAGS.integer);
  // For a priority, the printer states how many levels it has.
  if (!offered?.length || name === 'job-priority') return [];
  return values.flatMap((value) => {
    // For most collections, the printer lists the members that it knows.
    if (value.members && !offered[0]?.members) return value.members.flatMap((member) => problemsOf(member, printer));
    const choices = name === 'media-size' ? [...offered, ...sizesInDatabase(printer)] : offered;
    if (choices.some((choice) => allows(choice, value))) return [];
    const listed = offered.length > SHOWN_VALUES || value.members ? '' : ` (${offered.map(valueText).join(', ')})`;
    return [`${name}=${valueText(value)} is not in ${name}-supported${listed}`];
  });
}

function sizesInDatabase(printer: readonly Attribute[]): Value[] {
  return (valuesOf(printer, 'media-col-database') ?? []).flatMap(
    ({ members }) => valuesOf(members, 'media-size') ?? [],
  );
}

function allows(choice: Value, value: Value, tolerance = 0): boolean {
  if (choice.tag === TAGS.boolean && value.tag !== TAGS.boolean) return choice.bytes[0] !== 0;
  if (choice.members) {
    return choice.members.every(({ name, values }) => {
      const [given] = valuesOf(value.members, name) ?? [];
      return given && values.some((each) => allows(each, given, name.endsWith('-dimension') ? SIZE_TOLERANCE : 0));
    });
  }
  if (value.tag === TAGS.integer && (choice.tag === TAGS.integer || choice.tag === TAGS.rangeOfInteger)) {
    const number = value.bytes.readInt32BE();
    return (
      number >= choice.bytes.readInt32BE() - tolerance &&
      number <= choice.bytes.readInt32BE(choice.bytes.length - 4) + tolerance
    );
  }
  return valueText(choice).toLowerCase() === valueText(value).toLowerCase();
}
