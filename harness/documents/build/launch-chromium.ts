import { chromium, type Browser } from 'playwright-core';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { findChromium } from './find-chromium.js';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  // Request interception does not see preconnects or the browser's own traffic.
  '--host-resolver-rules=MAP * ~NOTFOUND',
  // Hinting would make glyph positions depend on the machine's fontconfig settings.
  '--font-render-hinting=none',
];

export async function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (executablePath === undefined) {
    const chosen = process.env.PPDPROOF_CHROMIUM;
    const cause = chosen ? `PPDPROOF_CHROMIUM is "${chosen}", which is not a program` : 'Chromium is not on PATH';
    throw new SetupError(`${cause}. Install it with "apt-get install chromium", or set PPDPROOF_CHROMIUM to its path.`);
  }
  try {
    return await chromium.launch({ executablePath, args: FLAGS });
  } catch (error) {
    throw new SetupError(
      `${executablePath} did not start. Set PPDPROOF_CHROMIUM to a Chromium that does.\n${messageOf(error)}`,
      { cause: error },
    );
  }
}
