import { InvalidArgumentError, Option, type Command } from 'commander';
import { plural, printable } from '../../system/text/printable.js';
import { positiveInteger, positiveNumber } from '../flags.js';
import { EXIT, interruptibly } from '../interrupt.js';

const CHROMEOS_URL = 'https://printerconfigurations.googleusercontent.com/chromeos_printing/';

interface DownloadFlags {
  output: string;
  baseUrl: URL;
  jobs: number;
  retries: number;
  timeout: number;
}

export function addDownloadCommand(corpus: Command): void {
  corpus
    .command('download')
    .description('fetch the PPDs of the ChromeOS index; a second run fetches only what is missing')
    .requiredOption('-o, --output <dir>', 'the folder to fill')
    .addOption(
      new Option('--base-url <url>', 'the folder that holds metadata_v3/ and ppds_for_metadata_v3/')
        .argParser(folderUrl)
        .default(new URL(CHROMEOS_URL), CHROMEOS_URL),
    )
    .option('-j, --jobs <n>', 'requests at a time', positiveInteger, 4)
    .option('--retries <n>', 'further attempts for each file', wholeNumber, 3)
    .option('--timeout <seconds>', 'for each attempt', positiveNumber, 60)
    .action((flags: DownloadFlags) => interruptibly((signal) => download(flags, signal)));
}

async function download({ output, timeout, ...flags }: DownloadFlags, signal: AbortSignal): Promise<void> {
  const { downloadPpds } = await import('../../corpus/download/download.js');
  const { fetched, kept, failed } = await downloadPpds({
    ...flags,
    folder: output,
    timeoutSeconds: timeout,
    signal,
    onFailure: (what, cause) => console.error(printable(`Cannot fetch ${what}: ${cause}`)),
  });
  console.log(printable(`Fetched ${plural(fetched, 'PPD')} into ${output}, which had ${kept} already.`));
  if (failed === 0) return;
  console.error(`${plural(failed, 'file')} could not be fetched. Run the command again to try only what is missing.`);
  process.exitCode = EXIT.failed;
}

function folderUrl(text: string): URL {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) throw new InvalidArgumentError('Give an http or https URL.');
  const url = new URL(text);
  url.pathname = url.pathname.replace(/\/*$/, '/');
  return url;
}

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 0.');
  return Number(text);
}
