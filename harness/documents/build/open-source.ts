import { basename, dirname, join, resolve, sep } from 'node:path';
import type { Browser, Page, Route } from 'playwright-core';
import { SetupError } from '../../system/setup-error.js';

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
