import { basename, delimiter, dirname, join, resolve, sep } from 'node:path';
import { chromium, type Browser, type Page, type Route } from 'playwright-core';
import { isExecutable } from '../../system/programs.js';
import { messageOf, SetupError } from '../../system/setup-error.js';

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

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The browser that PPDPROOF_CHROMIUM names or, only if that is unset, the first one on PATH. */
function findChromium(): string | undefined {
  const chosen = process.env.PPDPROOF_CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return (chosen ? [chosen] : NAMES)
    .flatMap((name) => (name.includes('/') ? [resolve(name)] : folders.map((folder) => resolve(folder, name))))
    .find(isExecutable);
}

// A made-up origin, so that no link in the PDF can carry the folder's real path.
const ORIGIN = 'http://source.invalid';

/** Loads a source in print media, without scripts. It may use files from its own folder and nothing else. */
export async function openSource(browser: Browser, source: string): Promise<Page> {
  const page = await browser.newPage({ javaScriptEnabled: false, offline: true, locale: 'en-GB', timezoneId: 'UTC' });
  const unavailable = new Set<string>();
  await page.route('**/*', (route) =>
    serve(route, resolve(dirname(source))).catch(() => {
      unavailable.add(route.request().url().replace(`${ORIGIN}/`, ''));
      return route.abort();
    }),
  );
  await page.emulateMedia({ media: 'print' });
  await page.goto(`${ORIGIN}/${encodeURIComponent(basename(source))}`);
  await page.evaluate('document.fonts.ready.then(() => {})');
  if (unavailable.size > 0) {
    throw new SetupError(
      `cannot load ${[...unavailable].sort().join(', ')}. The build has no network: keep each file in the source's folder.`,
    );
  }
  return page;
}

async function serve(route: Route, folder: string): Promise<void> {
  const url = new URL(route.request().url());
  const path = join(folder, decodeURIComponent(url.pathname));
  if (url.origin !== ORIGIN || !path.startsWith(join(folder, sep))) throw new Error('Outside the folder');
  await route.fulfill({ path, contentType: path.endsWith('.html') ? 'text/html; charset=utf-8' : undefined });
}
