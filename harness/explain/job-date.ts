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

/** A command's value with `(date)` for the job's date. The rest of it, and a date in another form, stay as they are. */
export function withoutJobDate(name: string, value: string): string {
  return DATES.reduce((text, [command, date]) => (command.test(name) ? text.replace(date, '(date)') : text), value);
}
