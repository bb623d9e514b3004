import type { JobAttribute } from '../job.js';
import { TAGS, type Attribute, type Value } from './message.js';

const SYNTAXES = new Map<number, string>(
  Object.entries(TAGS).map(([name, tag]) => [tag, name.replace('WithoutLanguage', '')]),
);
export const DOTS_PER = { dpi: 3, dpcm: 4 };

/** Formats a value almost as ipptool does. */
export function valueText({ tag, bytes, members }: Value): string {
  if (members) return `{${members.map(({ name, values }) => `${name}=${values.map(valueText).join()}`).join(' ')}}`;
  switch (tag) {
    case TAGS.integer:
    case TAGS.enum:
      return String(bytes.readInt32BE());
    case TAGS.boolean:
      return String(bytes[0] !== 0);
    case TAGS.rangeOfInteger:
      return `${bytes.readInt32BE(0)}-${bytes.readInt32BE(4)}`;
    case TAGS.resolution:
      return `${bytes.readInt32BE(0)}x${bytes.readInt32BE(4)}${bytes[8] === DOTS_PER.dpi ? 'dpi' : 'dpcm'}`;
    case TAGS.textWithLanguage:
    case TAGS.nameWithLanguage:
      return bytes.toString('utf8', 4 + (bytes.length < 2 ? 0 : bytes.readUInt16BE()));
    case TAGS.dateTime:
    case TAGS.octetString:
      return `<${bytes.toString('hex')}>`;
    default:
      return bytes.toString();
  }
}

/** A collection's members get dotted names, such as `media-col.media-size.x-dimension`. */
export function flatten(attributes: readonly Attribute[], prefix = ''): JobAttribute[] {
  return attributes.flatMap(({ name, values }) => {
    const [only, ...others] = values;
    if (only?.members?.length && others.length === 0) return flatten(only.members, `${prefix}${name}.`);
    const syntaxes = new Set(values.map(({ tag }) => SYNTAXES.get(tag) ?? `tag ${tag}`));
    return [{ name: prefix + name, syntax: [...syntaxes].join('|'), values: values.map(valueText) }];
  });
}
