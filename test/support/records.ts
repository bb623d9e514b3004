/** Helpers for languages of binary records, on data as Latin-1. */

const PJL = /^(?:\x1b%-12345X|@PJL[^\n\x1b]*\n?|\r?\n)/;

export const fromHex = (hex) => Buffer.from(hex, 'hex').toString('latin1');
export const bigEndian = (value, bytes = 4) => fromHex(value.toString(16).padStart(2 * bytes, '0'));

/** A `split` for `expectDamageDetected`. `recordAt` gets the rest of the data and returns `[kind, length]`. */
export function splitRecords(recordAt) {
  return (text) => {
    const [bytes, commands] = [Buffer.from(text, 'latin1'), []];
    for (let at = 0; at < text.length; at += commands.at(-1).text.length) {
      const rest = text.slice(at);
      const [line] = PJL.exec(rest) ?? [];
      const [kind, length] = line ? ['PJL', line.length] : recordAt(bytes.subarray(at), rest);
      if (!(length > 0)) throw new Error(`no record at ${at}`);
      commands.push({ kind: String(kind), text: rest.slice(0, length) });
    }
    return commands;
  };
}

/** Replaces the commands of a kind. `change` gets their texts, and returns a text for each of their places. */
export function withChanged(commands, kind, change) {
  const changed = change(commands.flatMap((each) => (each.kind === String(kind) ? each.text : []))).values();
  return commands.map((each) => (each.kind === String(kind) ? changed.next().value : each.text)).join('');
}

/** Changes for `withChanged`. */
export const nth = (index, change) => (texts) => texts.with(index, change(texts.at(index)));
export const dropped = (index) => nth(index, () => '');
export const doubled = (index) => nth(index, (text) => text + text);
export const swapped = (a, b) => (texts) => texts.with(a, texts[b]).with(b, texts[a]);
export const patched = (index, at, bytes) =>
  nth(index, (text) => text.slice(0, at) + bytes + text.slice(at + bytes.length));
