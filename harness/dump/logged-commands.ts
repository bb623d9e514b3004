import { basename } from 'node:path';

/** What one file of a dump shows to have run. */
export interface LoggedCommands {
  devices: string[];
  filters: string[];
}

/** What cupsd puts before a filter's line, and what a filter puts before its own. */
const PREFIX = /^(?:[A-Za-z] \[[^\]]*\] )?(?:\[Job \d+\] )?(?:(?:DEBUG2?|INFO): *)?(?:cfFilter\w+: )?/;

/** Lines that log a command as it starts. Other lines echo the PPD, and so name devices of unselected choices too. */
const COMMAND_LINES = [
  { start: /^Ghostscript command line:/, from: 'gstoraster, gstopdf and gstopxl' },
  { start: /^Running command line for \S+:(?= \S*\bgs )/, from: 'pdftops, whose other commands hold the job title' },
  { start: /^Starting renderer with command:/, from: 'foomatic-rip' },
];

const FILTER_LINES = [
  { name: /^Started (?:post-)?filter (.+) \(PID \d+\)/, from: 'cupsd, and pdftops for its children' },
  { name: /^Running command line for (\S+):/, from: 'pdftops' },
];

/** In cupsd's log or a stage's standard error. */
export function commandsInLog(text: string): LoggedCommands {
  const lines = text.split('\n').map((line) => line.replace(PREFIX, ''));
  const commands = lines.filter((line) => COMMAND_LINES.some(({ start }) => start.test(line)));
  const started = lines.flatMap((line) => FILTER_LINES.flatMap(({ name }) => name.exec(line)?.[1] ?? []));
  return {
    devices: commands.flatMap(devicesOf),
    // pdftops calls its renderer a filter.
    filters: started.filter((path) => path !== 'gs').map((path) => basename(path)),
  };
}

export function commandsInScript(text: string): LoggedCommands {
  const stages = [...text.matchAll(/^\(exec -a "[^"\n]*" (?:'([^'\n]+)'|"([^"\n]+)"|(\S+)) /gm)];
  return { devices: [], filters: stages.map((stage) => basename(stage[1] ?? stage[2] ?? stage[3] ?? '')) };
}

// A parameter file selects uniprint by itself, with no -sDEVICE on the command line.
function devicesOf(command: string): string[] {
  const named = [...command.matchAll(/(?<![\w-])-sDEVICE[=#][\\"']*(\w[\w.+-]*)/g)].flatMap((match) => match[1] ?? []);
  const files = [...command.matchAll(/(?<=[\s"'])@([^\s"'\\]+\.upp)\b/g)].flatMap((match) => match[1] ?? []);
  return [...named, ...files.flatMap((file) => ['uniprint', `@${basename(file)}`])];
}
