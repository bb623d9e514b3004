import type { Composer } from './compose.js';

/** Two files of one folder with rules between which cupsd decides by the order in which it reads them. */
export interface MimeConflict {
  /** In the order of their names. */
  files: [string, string];
  /** What both do, to follow "both" in a sentence. */
  what: string;
}

/** cupsd reads its data folder before /etc/cups, so only the order within a folder varies. */
const FOLDERS = ['/usr/share/cups/mime', '/usr/local/share/cups/mime', '/etc/cups'];

const KINDS = [
  { ending: '.convs', conflict: conversionConflict },
  { ending: '.types', conflict: priorityConflict },
];

/**
 * Makes cupsd read conflicting MIME rules in the order of their files' names, and returns the conflicts.
 *
 * cupsd reads the files in the order of readdir, which differs between file systems. So each file with a conflict is
 * given the text of all such files, in order: a rule that is read again changes nothing. Other files stay as they are.
 */
export function pinMimeOrder(composer: Composer, { onlyFind = false } = {}): MimeConflict[] {
  const { tree } = composer;
  return FOLDERS.flatMap((folder) =>
    KINDS.flatMap(({ ending, conflict }) => {
      const files = tree
        .list(folder)
        .filter((path) => path.endsWith(ending))
        // cupsd could not read an unreadable file either.
        .map((path) => ({ path, text: tree.read(path)?.toString('latin1') ?? '' }));
      const conflicts = files.flatMap((first, index) =>
        files.slice(index + 1).flatMap((second): MimeConflict[] => {
          const what = conflict(first.text, second.text);
          return what ? [{ files: [first.path, second.path], what }] : [];
        }),
      );
      const involved = files.filter(({ path }) => conflicts.some((each) => each.files.includes(path)));
      const joined = Buffer.from(involved.map(({ text }) => text).join('\n\n'), 'latin1');
      for (const { path } of onlyFind ? [] : involved) composer.replaceContent(tree.resolve(path) ?? path, joined);
      return conflicts;
    }),
  );
}

/** Of two filters between the same types at the same cost, cupsd keeps the first. */
function conversionConflict(first: string, second: string): string | undefined {
  const others = conversions(second);
  const tied = conversions(first).find((rule) =>
    others.some(
      ({ source, target, cost, filter }) =>
        target === rule.target && cost === rule.cost && filter !== rule.filter && overlap(source, rule.source),
    ),
  );
  return tied && `convert ${tied.source} to ${tied.target} at cost ${tied.cost}`;
}

function conversions(text: string) {
  return [...text.matchAll(/^([^#\s]\S*)[ \t]+(\S+)[ \t]+(\d+)\S*[ \t]+(\S.*)/gm)].map(
    ([, source = '', target = '', cost, filter = '']) => ({
      source: source.toLowerCase(),
      target: target.toLowerCase(),
      cost: Number(cost),
      filter: filter.trim(),
    }),
  );
}

/** Either half of a source type may be `*`. */
function overlap(first: string, second: string): boolean {
  const others = second.split('/');
  return first.split('/').every((half, index) => half === '*' || others[index] === '*' || half === others[index]);
}

/** The patterns of a type add up in any order, but of two priorities cupsd keeps the last. */
function priorityConflict(first: string, second: string): string | undefined {
  const others = priorities(second);
  const [type] = [...priorities(first)].find(([name, priority]) => (others.get(name) ?? priority) !== priority) ?? [];
  return type && `set the priority of ${type}`;
}

function priorities(text: string): Map<string, number> {
  const rules = text.replace(/\\\r?\n/g, ' ').matchAll(/^([^#\s]\S*)[ \t].*\bpriority\((\d+)\)/gm);
  return new Map([...rules].map(([, type = '', priority]) => [type.toLowerCase(), Number(priority)]));
}
