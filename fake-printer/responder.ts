import type { Writable } from 'node:stream';
import type { Persona } from './persona.js';
import { PJL_LINE, PjlSession } from './pjl.js';

interface Rule {
  readonly query: RegExp;
  answer(match: RegExpExecArray): { send: string; skip: number };
}

const MAX_QUERY_BYTES = 1024;
/** A client that never reads must neither stall its job nor fill our memory. */
const MAX_UNREAD = 2 ** 20;

/** Finds a persona's queries in one job, however it is cut into chunks, and writes the replies to a back channel. */
export class Responder {
  readonly #rules: Rule[];
  readonly #backChannel: Writable;
  #unmatched = '';
  #toSkip = 0;

  constructor(persona: Persona, backChannel: Writable) {
    this.#rules = rulesOf(persona);
    this.#backChannel = backChannel;
  }

  read(chunk: Buffer): void {
    const skipped = Math.min(this.#toSkip, chunk.length);
    this.#toSkip -= skipped;
    if (skipped === chunk.length || this.#rules.length === 0) return;
    const replies = this.#answer(this.#unmatched + chunk.toString('latin1', skipped));
    const channel = this.#backChannel;
    if (replies && channel.writable && channel.writableLength < MAX_UNREAD) channel.write(replies, 'latin1');
  }

  #answer(text: string): string {
    // Each rule's next match is cached, so that no rule searches the same text twice.
    const searches = this.#rules.map((rule) => ({ rule, match: find(rule.query, text, 0) }));
    let replies = '';
    let position = 0;
    for (;;) {
      let first: { rule: Rule; match: RegExpExecArray } | undefined;
      for (const search of searches) {
        if (search.match && search.match.index < position) search.match = find(search.rule.query, text, position);
        const { rule, match } = search;
        if (match && (!first || match.index < first.match.index)) first = { rule, match };
      }
      if (!first) break;
      const { send, skip } = first.rule.answer(first.match);
      if (replies.length < MAX_UNREAD) replies += send;
      position = first.match.index + first.match[0].length + skip;
    }
    this.#toSkip = Math.max(position - text.length, 0);
    this.#unmatched = text.slice(Math.max(position, text.length - MAX_QUERY_BYTES));
    return replies;
  }
}

function rulesOf(persona: Persona): Rule[] {
  const own = (persona.replies ?? []).map(({ when, send, skip = '0' }): Rule => ({
    query: new RegExp(when, 'g'),
    answer: (match) => ({ send: fill(send, match), skip: Math.max(parseInt(fill(skip, match), 10) || 0, 0) }),
  }));
  if (!persona.pjl) return own;
  const session = new PjlSession(persona);
  return [
    ...own,
    { query: PJL_LINE, answer: ([, command = '', rest = '']) => ({ send: session.answer(command, rest), skip: 0 }) },
  ];
}

function find(query: RegExp, text: string, from: number): RegExpExecArray | null {
  query.lastIndex = from;
  let match = query.exec(text);
  // Skip empty matches, which would loop forever.
  while (match?.[0] === '') {
    query.lastIndex++;
    match = query.exec(text);
  }
  return match;
}

function fill(template: string, match: RegExpExecArray): string {
  return template.replace(/\$([1-9$])/g, (_, group: string) => (group === '$' ? '$' : (match[Number(group)] ?? '')));
}
