import { Invalid, Undecodable } from '../../model.js';
import { ATTRIBUTES } from './attributes.js';
import type { Operation } from './operations.js';

const BY_NAME = new Map(Object.values(ATTRIBUTES).map((attribute) => [attribute[0], attribute]));
/** The operators and lists of attributes that were found valid. A page can have millions of operations, and few such forms. */
const validForms = new Set<string>();
const MAX_FORMS = 1000;

/** Checks an operation's attributes, and the length of its data. */
export function checkSyntax(operation: Operation): void {
  const { name, attributes, types, data } = operation;
  let form = name;
  for (const attribute of attributes.keys()) form += ` ${attribute}`;
  if (!validForms.has(form)) checkForm(operation);
  if (validForms.size < MAX_FORMS) validForms.add(form);
  for (const [attribute, values] of attributes) {
    const [, allowed, least = -Infinity, greatest = Infinity] = BY_NAME.get(attribute) ?? [];
    const type = types.get(attribute) as number;
    if (allowed?.includes(type) === false)
      throw new Invalid(`${attribute} cannot have the data type 0x${type.toString(16)}`);
    if (values.some((value) => value < least || value > greatest))
      throw new Invalid(`${attribute} cannot be ${values.join(' ')}`);
  }
  const [needed, length] = [dataLengthOf(operation), data.length];
  if (length !== needed) throw new Invalid(`${name} needs ${needed} bytes of data, and has ${length}`);
  if (operation.hasDataBlock && length === 0 && name !== 'ReadImage')
    throw new Invalid(`${name} has an empty block of data`);
}

function checkForm({ name, operator: [, role, syntax = ''], attributes }: Operation): void {
  const given = [...attributes.keys()];
  for (const attribute of given) {
    const types = BY_NAME.get(attribute)?.[1];
    if (types?.length === 0) throw new Undecodable(`the attribute ${attribute} is not decoded`);
    // HP's drivers add unpublished attributes to BeginPage and VendorUnique. They are recorded by their numbers.
    const isTaken = types ? namesIn(syntax).includes(attribute) : role === 'setting' || role === 'extension';
    if (!isTaken) throw new Invalid(`${name} does not take ${attribute}`);
  }
  for (const group of syntax.match(/\S+/g) ?? []) {
    const present = given.filter((attribute) => namesIn(group).includes(attribute));
    const lacking = group
      .split('|')
      .filter((choice) => present.every((attribute) => namesIn(choice).includes(attribute)))
      .map((choice) => choice.split('+').find((part) => !part.endsWith('?') && !present.includes(part)));
    if (lacking.length === 0) throw new Invalid(`${name} cannot have ${present.join(' with ')}`);
    if (!lacking.includes(undefined)) throw new Invalid(`${name} lacks ${lacking.join(' or ')}`);
  }
}

function namesIn(syntax: string): string[] {
  return syntax.split(/\W+/);
}

function dataLengthOf(operation: Operation): number {
  const { name, attributes, data } = operation;
  if (name === 'VendorUnique') return data.length;
  if (name === 'ReadImage') return operation.number('BlockByteLength', data.length);
  if (attributes.has('NumberOfPoints'))
    return operation.number('NumberOfPoints') * (operation.number('PointType') < 2 ? 2 : 4);
  const [width = 0, height = 0] = attributes.get('DitherMatrixSize') ?? [];
  return operation.number('FontHeaderLength', operation.number('CharDataSize', Math.ceil(width / 4) * 4 * height));
}
