import type { Setting } from '../decode/model.js';

/** The PJL and EJL commands that say when a job was made, and where the date is in their value. */
const DATES: [name: RegExp, date: RegExp][] = [
  [/^@EJL JI \w+$/, /(?<=\bDATE=")\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d(?=")/],
  [/^@EJL JI DATE$/, /(?<=^")\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d(?=")/],
  [/^@PJL SET TIMESTAMP$/, /^(?:\d{14}|\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d)$/],
  [/^@PJL JOB TIMESTAMP$/, /(?<=^")\d\d\/\d\d\/\d{4}(?=")/],
  [/^@PJL SET JOBATTR$/, /(?<=^"Job(?:Acct|Attr)4=)\d{14}(?=")/],
  [/^@PJL SET OKIAUXJOBINFO DATA$/, /(?<=^"ReceptionTime=)\d\d:\d\d:\d\d \d{4}\/\d\d\/\d\d(?=")/],
  [/^@PJL DEFAULT SERVICEDATE$/, /^\d{8}$/],
  [/^@PJL COMMENT$/, /(?<=^"Username: .*; )\d\d?-\d\d?-\d{4}(?="$)/],
];

/** The settings with `(date)` for the job's date, and those that had one. A date in another form stays as it is. */
export function splitJobDates(all: readonly Setting[]): { settings: Setting[]; dated: Setting[] } {
  const settings = all.map((entry) => ({ ...entry, value: withoutDate(entry) }));
  return { settings, dated: all.filter(({ value }, index) => value !== settings[index]?.value) };
}

function withoutDate({ name, value }: Setting): string {
  return DATES.reduce((text, [command, date]) => (command.test(name) ? text.replace(date, '(date)') : text), value);
}
