import { join } from 'node:path';
import { withScratch } from '../../../system/scratch.js';
import { SetupError } from '../../../system/setup-error.js';

const APT_HELPER = '/usr/lib/apt/apt-helper';
const SETTINGS = ['Acquire::http::Timeout=30', 'Acquire::Retries=2', 'Acquire::Retries::Delay=false'];

/** The environment of apt and mmdebstrap. */
export function aptEnvironment(): NodeJS.ProcessEnv {
  const { PATH, http_proxy, https_proxy, no_proxy } = process.env;
  return { PATH, http_proxy, https_proxy, no_proxy, LC_ALL: 'C.UTF-8' };
}

/** Returns the uncompressed text, or undefined for a 404. It uses apt, which honours proxies as the build does. */
export async function downloadText(url: string, signal?: AbortSignal): Promise<string | undefined> {
  const { execa } = await import('execa');
  const helper = async (...words: string[]) => {
    const options = { env: aptEnvironment(), extendEnv: false, cancelSignal: signal, maxBuffer: 500e6, reject: false };
    const result = await execa(APT_HELPER, [...SETTINGS.flatMap((each) => ['-o', each]), ...words], options);
    signal?.throwIfAborted();
    return result;
  };
  return withScratch(async (scratch) => {
    const file = join(await scratch.folder('download'), `file${/\.[gx]z$/.exec(url)?.[0] ?? ''}`);
    const download = await helper('download-file', url, file);
    const result = download.failed ? download : await helper('cat-file', file);
    if (!result.failed) return result.stdout;
    const cause = /^E: (?:Failed to fetch \S+\s+)?(.*)/m.exec(result.stderr)?.[1] ?? result.shortMessage ?? '';
    if (/^404\b/.test(cause)) return undefined;
    throw new SetupError(`Cannot fetch ${url.replace(/\/\/[^/]*@/, '//')}: ${cause.replace(/\.$/, '')}.`);
  });
}
