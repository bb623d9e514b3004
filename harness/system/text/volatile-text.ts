/** A name in a folder for temporary files, such as `/tmp/pdf-file-9K6icT` or `/var/spool/cups/tmp/gs_x3FqZ1`. */
const TEMPORARY_PATH = /((?:\/tmp|\/dev\/shm)\/)([\w.+/-]*[\w+-])/g;
/** The first that fits: a name from `cupsTempFd` or a PID, one from `mktemp`, and any `mkstemp` template. */
const RANDOM_END = /^(?:[\da-f]{8,}|\d+|(tmp\.)[A-Za-z\d]{10}|(.*?)[A-Za-z\d]{6})$/;
const PID_END = /^(.*[-_.])\d+$/;
const EXTENSION = /\.[A-Za-z][A-Za-z\d]{0,3}$/;

const REPLACEMENTS: [pattern: RegExp, replacement: string][] = [
  [/\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi, '<uuid>'],
  // Shorter numbers are error codes, flags or a null pointer, which tell faults apart.
  [/\b0x0*[1-9a-f][\da-f]{8,}\b/gi, '<address>'],
  [/\b((?:address|addr|at|pc|ip|sp|bp)[ :=]+)0x0*[1-9a-f][\da-f]{4,}\b/gi, '$1<address>'],
  [/\b((?:p?pid|tid|process|thread|child)(?: id)?[ :=#]+)\d+\b/gi, '$1<pid>'],
  [/\/proc\/\d+\b/g, '/proc/<pid>'],
  // The sanitizers and Valgrind, syslog, and bash on a child that a signal ended.
  [/==\d+==/g, '==<pid>=='],
  [/(?<=[\w.-])\[\d+\]: /g, '[<pid>]: '],
  [
    /(\bline \d+:) +\d+ (?=Segmentation|Aborted|Killed|Bus error|Illegal|Floating|Terminated|Broken|Done|Exit)/g,
    '$1 <pid> ',
  ],
];

/**
 * `text` with placeholders for what differs between two occurrences of one fault: temporary names, process ids,
 * addresses and UUIDs. Statuses, signals, line numbers and other paths stay.
 */
export function withoutVolatileParts(text: string): string {
  const named = text.replace(
    TEMPORARY_PATH,
    (_, folder: string, rest: string) => folder + rest.split('/').map(withoutRandomEnd).join('/'),
  );
  return REPLACEMENTS.reduce((result, [pattern, replacement]) => result.replace(pattern, replacement), named);
}

// Six random characters may look like a word, so the end of a name directly in the folder always counts as random.
function withoutRandomEnd(name: string, depth: number): string {
  if (depth > 0 && !/\d|.[A-Z]/.test(name)) return name;
  const extension = EXTENSION.exec(name)?.[0] ?? '';
  const stem = name.slice(0, name.length - extension.length);
  const [matched, ...prefixes] = PID_END.exec(stem) ?? RANDOM_END.exec(stem) ?? /^(.*?)\d+$/.exec(stem) ?? [];
  return matched === undefined ? name : `${prefixes.join('')}XXXXXX${extension}`;
}
