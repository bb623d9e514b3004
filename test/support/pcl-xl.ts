import { ATTRIBUTES } from '../../harness/decode/languages/pcl-xl/attributes.js';
import { OPERATORS } from '../../harness/decode/languages/pcl-xl/operators.js';

const SIZES = [1, 2, 4, 2, 4, 4];
const codeOf = (table, name) => {
  const [code] = Object.entries(table).find(([, [each]]) => each === name) ?? [name];
  return String.fromCharCode(Number(code));
};
const number = (value, size) => Buffer.from(Int32Array.of(value).buffer).toString('latin1', 0, size);

/**
 * Assembles PCL XL. `ROP3:c0=204` is an attribute with the tag of its type, `#00ff` is embedded data, and any other word
 * is an operator.
 */
export function assembled(source) {
  return source.trim().split(/\s+/).map(bytesOf).join('');
}

function bytesOf(word) {
  if (word.startsWith('#'))
    return `\xfa${number((word.length - 1) / 2, 4)}${Buffer.from(word.slice(1), 'hex').toString('latin1')}`;
  const [, name, type, list] = /^(\w+):(..)=(.*)/.exec(word) ?? [];
  if (!name) return codeOf(OPERATORS, word);
  const [tag, values] = [parseInt(type, 16), list.split(',')];
  const length = (tag & 0xf8) === 0xc8 ? `\xc1${number(values.length, 2)}` : '';
  const numbers = values.map((value) => number(Number(value), SIZES[tag & 7])).join('');
  return `${String.fromCharCode(tag)}${length}${numbers}\xf8${codeOf(ATTRIBUTES, name)}`;
}

/** A `split` for the damage test. PJL before and after the stream is one command each. */
export function splitOperations(text) {
  const bytes = Buffer.from(text, 'latin1');
  let at = text.indexOf('\n', text.indexOf(') HP-PCL XL')) + 1;
  const commands = [{ kind: 'header', text: text.slice(0, at) }];
  for (let start = at, extensionLength = 0; at < text.length;) {
    const tag = bytes[at++];
    if (tag === 0x1b) return [...commands, { kind: 'trailer', text: text.slice(start) }];
    if (tag === 0xf8) {
      if (bytes[at++] === 146) extensionLength = bytes.readUInt32LE(at - 6);
    } else if ((tag & 0xf8) === 0xc8) {
      const size = SIZES[bytes[at] & 1];
      at += 1 + size + bytes.readUIntLE(at + 1, size) * SIZES[tag & 7];
    } else if (tag >= 0xc0) at += SIZES[tag & 7] << ((tag >> 4) - 12);
    else {
      const size = { 0xfa: 4, 0xfb: 1 }[bytes[at]];
      at += extensionLength || (size ? 1 + size + bytes.readUIntLE(at + 1, size) : 0);
      commands.push({ kind: OPERATORS[tag][0], text: text.slice(start, at) });
      [start, extensionLength] = [at, 0];
    }
  }
  return commands;
}
