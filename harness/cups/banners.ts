import type { Container } from '../stack/runtime.js';
import { isBanner, type JobLog } from './job-log.js';
import { END_OF_FILE } from './job-script.js';

/** The banner files of a job, in base64, by their path in the spool. */
export type Banners = ReadonlyMap<string, string>;

const TIMEOUT_MS = 30_000;
const MAX_LENGTH = 32 * 2 ** 20;
const ANSWER = new RegExp(`^([A-Za-z0-9+/=\\n]*)${END_OF_FILE} 0\\n$`);

/**
 * Fetches a finished job's banners from its container, leaving out any that cannot be read. cupsd fills in a banner's
 * template with the job's attributes, so a replay needs the spooled file and not the stack's.
 */
export async function readBanners(container: Container, log: JobLog): Promise<Banners> {
  const banners = new Map<string, string>();
  for (const { argv } of log.files.filter(isBanner)) {
    const path = argv[6];
    const data = path && ANSWER.exec(await requestFile(container, path))?.[1];
    if (!path || data === undefined) break;
    banners.set(path, data.replaceAll('\n', ''));
  }
  return banners;
}

function requestFile({ process: { stdin, stdout }, ended }: Container, path: string): Promise<string> {
  return new Promise((resolve) => {
    let answer = '';
    const finish = () => {
      clearTimeout(timer);
      stdout.off('data', onData);
      resolve(answer);
    };
    const onData = (text: string) => {
      answer += text;
      if (answer.length > MAX_LENGTH || (answer.endsWith('\n') && answer.slice(-80).includes(END_OF_FILE))) finish();
    };
    const timer = setTimeout(finish, TIMEOUT_MS);
    ended.then(finish, finish);
    stdout.on('data', onData);
    stdin.write(`${path}\n`);
  });
}
