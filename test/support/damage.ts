import fc from 'fast-check';
import { expect } from 'vitest';
import { DECODERS } from '../../harness/decode/decoders.js';
import { COMMON_EQUIVALENCES } from '../../harness/decode/equivalences.js';
import { equivalencesUsed } from '../../harness/explain/diff-views.js';
import { difference, viewOf } from './decoding.js';
import { project } from './project.js';

/** Replaces each test's own number of changes. */
const RUNS = Number(process.env.PPDPROOF_DAMAGE_RUNS);
const HEADER_BYTES = 400;
/** A table may cover whole rows of dots, so a decoder that skipped them would pass but for this limit. */
const MAX_PASSING_SHARE = 0.4;

/**
 * Damages valid data in `runs` seeded ways, and compares each result with it as `compare` does for a driver. A change may
 * pass only for a reason in the language's table of equivalences. The changes are to one byte, or a cut.
 *
 * `split` turns the data, as Latin-1, into its commands, each a `{ kind, text }`. Half of the changes then drop, double,
 * move or insert a command; `foreign` has more to insert. Losing all commands of a kind must not pass either, unless
 * `dispensable` names the kind. That finds a command that the decoder lists as an equivalence and then ignores.
 */
export async function expectDamageDetected(
  bytes,
  runs = 40,
  { split, foreign = [], dispensable = [], detail = 'decoded', adapt } = {},
) {
  const [here, text] = [project(), bytes.toString('latin1')];
  const whole = await viewOf(bytes, here, detail, adapt);
  expect(whole.undecoded).toBeUndefined();
  const tables = DECODERS.filter(({ language }) => whole.languages.includes(language)).map((each) => each.equivalences);
  const listed = [COMMON_EQUIVALENCES, ...tables].flatMap((table) => Object.values(table).map(({ name }) => name));
  const commands = split?.(text) ?? [];
  if (split) expect(commands.map((each) => each.text).join('')).toBe(text);

  /** The equivalences by which damaged data passes, or undefined if it does not. */
  async function reasonsToPass(damaged) {
    const view = await viewOf(damaged, here, detail, adapt);
    if (view.undecoded) expect(view.pages).toEqual([]);
    const { verdict } = difference(whole, view, true);
    // A comment that only moved has the same bytes, so the accounts would name no reason.
    if (verdict === 'metadata') return [COMMON_EQUIVALENCES.metadata.name];
    return verdict === 'rendering' ? equivalencesUsed(whole.accounts, view.accounts) : undefined;
  }

  const unlisted = [];
  let passed = 0;
  const all = damages(text, commands, foreign, RUNS || runs);
  for (const { what, damaged } of all) {
    const reasons = await reasonsToPass(damaged);
    if (!reasons) continue;
    if (process.env.PPDPROOF_DAMAGE_LOG) console.log(`${whole.languages.join('+')}: ${what}: ${reasons.join(', ')}`);
    if (reasons.length === 0 || reasons.some((name) => !listed.includes(name))) unlisted.push(what);
    passed++;
  }
  for (const kind of new Set(commands.map((each) => each.kind))) {
    const rest = commands.flatMap((each) => (each.kind === kind ? [] : each.text)).join('');
    if (!dispensable.includes(kind) && (await reasonsToPass(rest))) unlisted.push(`every ${kind} dropped`);
  }
  expect(unlisted, 'damage that passes with no reason').toEqual([]);
  expect(passed, 'how many changes pass').toBeLessThanOrEqual(2 + all.length * MAX_PASSING_SHARE);
}

/** A `split` for a language whose commands one sticky pattern matches. `lengthOf` gives the data bytes after a match. */
export function splitBy(pattern, kindOf, lengthOf = () => 0) {
  return (text) => {
    const commands = [];
    for (let at = 0; at < text.length; at += commands.at(-1).text.length) {
      pattern.lastIndex = at;
      const match = pattern.exec(text);
      if (!match?.[0]) throw new Error(`no command at ${at}: ${JSON.stringify(text.slice(at, at + 20))}`);
      commands.push({ kind: kindOf(match), text: text.slice(at, at + match[0].length + lengthOf(match)) });
    }
    return commands;
  };
}

function damages(text, commands, foreign, runs) {
  const kinds = [byteChange(text), ...(commands.length > 0 ? [commandChange(commands, foreign)] : [])];
  const changes = fc.noBias(fc.oneof(...kinds)).filter(({ damaged }) => damaged !== text);
  return fc.sample(changes, { seed: 5, numRuns: runs });
}

/** Half of the places are in the job's header, which has most kinds of commands. A low bit keeps a digit a digit. */
function byteChange(text) {
  const place = fc.oneof(fc.nat(Math.min(text.length, HEADER_BYTES) - 1), fc.nat(text.length - 1));
  const mask = fc.option(fc.oneof(fc.constantFrom(1, 2, 4), fc.integer({ min: 1, max: 255 })), { freq: 10 });
  return fc.tuple(place, mask).map(([at, bits]) => {
    if (bits === null) return { what: `a cut at ${at}`, damaged: text.slice(0, at) };
    const around = `${text.slice(Math.max(0, at - 12), at)}«${text[at]}»${text.slice(at + 1, at + 7)}`;
    const damaged = text.slice(0, at) + String.fromCharCode(text.charCodeAt(at) ^ bits) + text.slice(at + 1);
    return { what: `XOR ${bits} at ${at}, ${JSON.stringify(around)}`, damaged };
  });
}

/** Each kind of command is picked equally often, however few there are of it. */
function commandChange(commands, foreign) {
  const indexesOf = (kind) => commands.flatMap((each, index) => (each.kind === kind ? index : []));
  const pick = fc.oneof(
    ...[...new Set(commands.map(({ kind }) => kind))].map((kind) => fc.constantFrom(...indexesOf(kind))),
  );
  const texts = commands.map(({ text }) => text);
  const action = fc.constantFrom('dropped', 'doubled', 'moved', 'inserted');
  return fc.tuple(action, pick, pick, fc.nat(2 * foreign.length)).map(([how, from, to, other]) => {
    const command = (how === 'inserted' && foreign[other]) || texts[from];
    const rest = how === 'dropped' || how === 'moved' ? texts.with(from, '') : texts;
    const at = how === 'doubled' ? from : to;
    const damaged = (how === 'dropped' ? rest : rest.toSpliced(at, 0, command)).join('');
    const place = how === 'moved' || how === 'inserted' ? ` before ${commands[to].kind} (command ${to})` : '';
    return { what: `${JSON.stringify(command.slice(0, 24))} (command ${from}) ${how}${place}`, damaged };
  });
}
