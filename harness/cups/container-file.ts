import type { Container } from '../stack/runtimes/runtime.js';
import { END_OF_FILE } from './job-script.js';

const TIMEOUT_MS = 30_000;
const MAX_LENGTH = 32 * 2 ** 20;
const ANSWER = new RegExp(`^([A-Za-z0-9+/=\\n]*)${END_OF_FILE} 0\\n$`);

/** A file of a job's container, whose clients have ended. Undefined if it cannot be read. */
export async function readContainerFile(container: Container, path: string): Promise<Buffer | undefined> {
  const data = ANSWER.exec(await requestFile(container, path))?.[1];
  return data === undefined ? undefined : Buffer.from(data, 'base64');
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
