import { GROUPS, MalformedIpp, TAGS, type Attribute, type Group, type Message, type Value } from './message.js';

// The IPP packages on npm drop the tags of values or lack collections, and a saved response must keep both.

export const HEADER_BYTES = 8;
const FIRST_VALUE_TAG = 0x10;
const MAX_DEPTH = 32;
const FIXED_SIZES = new Map<number, number>([
  [TAGS.integer, 4],
  [TAGS.boolean, 1],
  [TAGS.enum, 4],
  [TAGS.dateTime, 11],
  [TAGS.resolution, 9],
  [TAGS.rangeOfInteger, 8],
]);

/** A group's tag or one value, which ends before `end`. */
interface Field extends Value {
  name: string;
  end: number;
}

/** Undefined if the data ends before the field does. */
export function fieldAt(data: Buffer, at: number): Field | undefined {
  const tag = data[at];
  if (tag === undefined) return undefined;
  if (tag < FIRST_VALUE_TAG) return { tag, name: '', bytes: Buffer.alloc(0), end: at + 1 };
  const endOfText = (start: number) => (start + 2 > data.length ? Infinity : start + 2 + data.readUInt16BE(start));
  const nameEnd = endOfText(at + 1);
  const end = endOfText(nameEnd);
  if (end > data.length) return undefined;
  return { tag, name: data.toString('utf8', at + 3, nameEnd), bytes: data.subarray(nameEnd + 2, end), end };
}

/** Reads a message up to the end of its attributes, and ignores what follows. */
export function decodeMessage(data: Buffer): Message {
  const groups: Group[] = [];
  const collections: Attribute[][] = [];
  for (let at = HEADER_BYTES; ;) {
    const field = fieldAt(data, at);
    if (!field) throw new MalformedIpp(`it ends before its attributes do, after ${data.length} bytes`);
    const problem = addField(field, groups, collections);
    if (problem) throw new MalformedIpp(`${problem}, at byte ${at}`);
    if (field.tag === GROUPS.end) break;
    at = field.end;
  }
  return {
    version: [data.readUInt8(0), data.readUInt8(1)],
    code: data.readUInt16BE(2),
    id: data.readInt32BE(4),
    groups,
  };
}

export function encodeMessage({ version, code, id, groups }: Message): Buffer {
  const header = Buffer.from([...version, code >> 8, code, id >> 24, id >> 16, id >> 8, id]);
  const body = groups.flatMap(({ tag, attributes }) => [
    Buffer.from([tag]),
    ...attributes.flatMap(({ name, values }) => encodeValues(name, values)),
  ]);
  return Buffer.concat([header, ...body, Buffer.from([GROUPS.end])]);
}

/** `open` has the members of each collection that has not ended yet. Returns what is wrong with the field. */
function addField({ tag, name, bytes }: Field, groups: Group[], open: Attribute[][]): string | undefined {
  if (tag < FIRST_VALUE_TAG) {
    if (tag === 0 || open.length > 0) return tag === 0 ? 'a tag is zero' : 'a collection does not end';
    if (tag !== GROUPS.end) groups.push({ tag, attributes: [] });
    return undefined;
  }
  if (tag === TAGS.endCollection) return open.pop() ? undefined : 'a collection ends that never began';
  const attributes = open.at(-1) ?? groups.at(-1)?.attributes;
  if (!attributes) return 'an attribute is in no group';
  if (tag === TAGS.memberAttrName) {
    attributes.push({ name: bytes.toString(), values: [] });
    return open.length > 0 ? undefined : 'a member is in no collection';
  }
  if (name) attributes.push({ name, values: [] });
  const last = attributes.at(-1);
  if (!last) return 'a value has no name';
  if (bytes.length !== (FIXED_SIZES.get(tag) ?? bytes.length)) return `a value of ${last.name} has the wrong size`;
  const members = tag === TAGS.collection ? [] : undefined;
  last.values.push({ tag, bytes, members });
  return members && open.push(members) > MAX_DEPTH ? 'collections are nested too deeply' : undefined;
}

function encodeValues(name: string, values: readonly Value[]): Buffer[] {
  return values.flatMap(({ tag, bytes, members }, index) => [
    encodeField(tag, index === 0 ? name : '', bytes),
    ...(members ?? []).flatMap((member) => [
      encodeField(TAGS.memberAttrName, '', Buffer.from(member.name)),
      ...encodeValues('', member.values),
    ]),
    ...(members ? [encodeField(TAGS.endCollection, '', Buffer.alloc(0))] : []),
  ]);
}

function encodeField(tag: number, name: string, bytes: Buffer): Buffer {
  const withLength = (text: Buffer) => [Buffer.from([text.length >> 8, text.length]), text];
  return Buffer.concat([Buffer.from([tag]), ...withLength(Buffer.from(name)), ...withLength(bytes)]);
}
