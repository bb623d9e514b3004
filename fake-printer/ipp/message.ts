/** The value tags of RFC 8010, by the names that ipptool gives them. */
export const TAGS = {
  unsupported: 0x10,
  default: 0x11,
  unknown: 0x12,
  'no-value': 0x13,
  'not-settable': 0x15,
  'delete-attribute': 0x16,
  'admin-define': 0x17,
  integer: 0x21,
  boolean: 0x22,
  enum: 0x23,
  octetString: 0x30,
  dateTime: 0x31,
  resolution: 0x32,
  rangeOfInteger: 0x33,
  collection: 0x34,
  textWithLanguage: 0x35,
  nameWithLanguage: 0x36,
  endCollection: 0x37,
  textWithoutLanguage: 0x41,
  nameWithoutLanguage: 0x42,
  keyword: 0x44,
  uri: 0x45,
  uriScheme: 0x46,
  charset: 0x47,
  naturalLanguage: 0x48,
  mimeMediaType: 0x49,
  memberAttrName: 0x4a,
} as const;

export const GROUPS = { operation: 1, job: 2, end: 3, printer: 4, unsupported: 5 } as const;

/** A value keeps its bytes, so that a saved response is served as the printer sent it. */
export interface Value {
  tag: number;
  bytes: Buffer;
  /** Set if the value is a collection. */
  members?: Attribute[];
}

export interface Attribute {
  name: string;
  values: Value[];
}

export interface Group {
  tag: number;
  attributes: Attribute[];
}

export interface Message {
  version: readonly [major: number, minor: number];
  /** The operation of a request, or the status of a response. */
  code: number;
  id: number;
  groups: Group[];
}

export class MalformedIpp extends Error {
  override name = 'MalformedIpp';
}

export function attribute(
  name: string,
  syntax: keyof typeof TAGS,
  ...values: (string | number | boolean)[]
): Attribute {
  return { name, values: values.map((value) => ({ tag: TAGS[syntax], bytes: bytesOf(value) })) };
}

export function integerBytes(...numbers: number[]): Buffer {
  return Buffer.from(Int32Array.from(numbers).buffer).swap32();
}

export function attributesIn({ groups }: Message, tag: number): Attribute[] {
  return groups.flatMap((group) => (group.tag === tag ? group.attributes : []));
}

/** Undefined if there is no such attribute. */
export function valuesOf(attributes: readonly Attribute[] | undefined, name: string): Value[] | undefined {
  return attributes?.find((each) => each.name === name)?.values;
}

function bytesOf(value: string | number | boolean): Buffer {
  return typeof value === 'number' ? integerBytes(value) : Buffer.from(typeof value === 'string' ? value : [+value]);
}
