import { Invalid } from '../../model.js';

export interface Operation {
  operator: string;
  /** As they are written. A string, an array or a dictionary is only its first character. */
  operands: string[];
  /** There were operands before these. Readers skip them, and LibreOffice writes some. */
  hasSurplus: boolean;
  /** Of the stream. */
  offset: number;
}

/** ISO 32000, annex A, by the types of the operands: n number, / name, ( string, [ array, < dictionary. */
const OPERATORS = {
  '': 'b B b* B* BI BT BX EMC ET EX f F f* h n q Q s S T* W W*',
  n: 'G g i j J M Tc TL Tr Ts Tw Tz w',
  nn: 'd0 l m Td TD',
  nnn: 'RG rg',
  nnnn: 'K k re v y',
  nnnnnn: 'c cm d1 Tm',
  'n+': 'SC sc',
  'n*[n/]': 'SCN scn',
  '/': 'BMC CS cs Do gs MP ri sh',
  '/[/<]': 'BDC DP',
  '/n': 'Tf',
  '\\(': "Tj '",
  'nn\\(': '"',
  '\\[': 'TJ',
  '\\[n': 'd',
};
const OPERANDS = new Map(
  Object.entries(OPERATORS).flatMap(([types, names]) =>
    names.split(' ').map((name) => [name, new RegExp(`${types}$`)] as const),
  ),
);
const TOKEN = /[\0\t\n\f\r ]+|%[^\r\n]*|(<<|>>|<[\s\da-fA-F]*>|\/?[^\0\t\n\f\r %/()<>[\]{}]+|[^])/g;
const NUMBER = /^[-+]*(\d+\.?\d*|\.\d+)$/;
const END_OF_IMAGE = /\sEI(?=\s[\t\n\r -~]{0,8}$|\s[\t\n\r -~]{8}|$)/g;

/** Reads a content stream and checks its syntax, of which Ghostscript forgives much. `offset` is the stream's place. */
export function* operationsOf(text: string, offset: number): Generator<Operation> {
  const tokens = new RegExp(TOKEN);
  const fault = (what: string) => new Invalid(`a content stream has ${what}`, offset);
  const open = { brackets: 0, q: 0, BX: 0 };
  let operands: string[] = [];
  for (let match; (match = tokens.exec(text));) {
    const token = match[1];
    if (token === undefined) continue;
    if (token === '(' && (tokens.lastIndex = endOfString(text, tokens.lastIndex)) < 0) throw fault('an endless string');
    if (token === ']' || token === '>>') {
      if (--open.brackets < 0) throw fault('a bracket that closes nothing');
    } else if (token === '[' || token === '<<') {
      if (open.brackets++ === 0) operands.push(token.charAt(0));
    } else if (/^[/(]|^<./s.test(token) || NUMBER.test(token) || /^(true|false|null)$/.test(token)) {
      if (open.brackets === 0) operands.push(token.startsWith('<') ? '(' : token);
    } else {
      const types = operands.map((each) => (NUMBER.test(each) ? 'n' : each.charAt(0).replace('n', '?'))).join('');
      const expected = OPERANDS.get(token);
      if (open.brackets > 0) throw fault('an operator within brackets');
      if (!expected && open.BX === 0) throw fault('an unknown operator');
      const surplus = expected ? types.search(expected) : 0;
      if (surplus < 0) throw fault(`wrong operands for ${token}`);
      open.q += Number(token === 'q') - Number(token === 'Q');
      open.BX += Number(token === 'BX') - Number(token === 'EX');
      if (open.q < 0) throw fault('a Q without a q');
      if (token === 'BI') tokens.lastIndex = endOfImage(text, tokens.lastIndex);
      yield { operator: token, operands: operands.slice(surplus), hasSurplus: surplus > 0, offset };
      operands = [];
    }
  }
  if (operands.length > 0) throw fault('operands without an operator');
}

/** -1 if there is none. */
function endOfString(text: string, from: number): number {
  for (let [at, depth] = [from, 1]; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return -1;
}

/** An inline image has no length, and its data may hold EI. The one that ends it is followed by text. */
function endOfImage(text: string, from: number): number {
  END_OF_IMAGE.lastIndex = from;
  return END_OF_IMAGE.test(text) ? END_OF_IMAGE.lastIndex : text.length;
}
