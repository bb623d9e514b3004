import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../../harness/documents/build/chromium.js';
import { withHtmlReport } from '../../../harness/report/html/report.js';

const MARKUP = '</script><!--<img src=x onerror="document.title=1"><b>&amp;#%';

let browser, root;
beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), 'ppdproof-html-'));
  browser = await launchChromium();
});
afterAll(async () => {
  await browser?.close();
  await rm(root, { recursive: true, force: true });
});

const stack = (name, ghostscript) => ({ name, packages: { cups: '2.4', ghostscript }, overlays: [] });
const result = (ppd, more = {}) => ({
  ppd,
  doc: 'text.pdf',
  options: {},
  status: 'passed',
  verified: true,
  cached: false,
  filters: ['pdftopdf', 'gstoraster', 'rastertoacme'],
  ...more,
});
const changed = (ppd, verdict, cause, more = {}) =>
  result(ppd, { change: { verdict, cause, words: [cause], settings: [], metadata: [], ...more } });
const results = (cases, more = {}) => ({
  version: 1,
  stack: stack('new', '10.05'),
  scheme: 1,
  packageChanges: [],
  cases,
  obsolete: [],
  interrupted: false,
  seconds: 3,
  ...more,
});
const comparison = (cases) => results(cases, { before: stack('old', '10.00') });
const picture = (grey) => ({ width: 80, height: 100, dpi: 10, spill: 0, rgb: new Uint8Array(24_000).fill(grey) });
const rerun = ({ ppd }) => `ppdproof run --grep ${ppd}`;
const newFolder = () => mkdtemp(join(root, 'report #'));
const files = async (folder) => (await readdir(folder, { recursive: true })).sort();

async function report(made, evidence = [], folder) {
  folder ??= await newFolder();
  await withHtmlReport(folder, rerun, async (receive) => {
    await Promise.all(evidence.map((each) => receive({ logFiles: {}, pages: [], ...each })));
    return made;
  });
  return folder;
}

async function logFile(text) {
  const path = join(await newFolder(), 'log');
  await writeFile(path, text);
  return path;
}

/** Every test that opens a report also holds it to no errors, and to no request outside its folder. */
async function open(folder) {
  const page = await browser.newPage({ offline: true });
  const [errors, requests] = [[], []];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('request', (request) => requests.push(request.url()));
  const base = `${pathToFileURL(folder).href}/`;
  onTestFinished(async () => {
    await page.close();
    expect([...errors, ...requests.filter((url) => !url.startsWith(base))]).toEqual([]);
  });
  await page.goto(`${base}index.html`);
  const part = (name) => page.getByRole('region', { name, exact: true });
  return { page, requests, part, rows: (name) => part(name).locator('li').allTextContents() };
}

test('a comparison leads by keyboard from its worst cause to a case and its pages, and the link survives a reload', async () => {
  const settings = [{ name: 'DUPLEX', after: 'ON' }];
  const duplex = changed('duplex', 'settings', 'a new command', { stage: 'rastertoacme', settings });
  const cases = [changed('a', 'metadata', 'a version'), changed('b', 'metadata', 'a version'), duplex];
  const pages = [{ number: 1, before: picture(255), after: picture(200), diff: picture(0) }];
  const { page, part, rows } = await open(await report(comparison(cases), [{ case: duplex, pages }]));
  expect(await rows('Causes')).toEqual(['settingsa new commandrastertoacme1 case', 'metadataa version2 cases']);
  expect(await page.locator('h1').textContent()).toBe('old → new Failed');
  expect(await part('Causes').locator('pre').textContent()).toBe('ghostscript 10.00 → 10.05');

  for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await page.locator('.cases a:focus').waitFor();
  expect(await rows('Cases')).toHaveLength(1);
  await page.keyboard.press('Enter');
  await part('Pipeline').waitFor();
  await page.reload();
  expect(await page.locator('mark').textContent()).toBe('rastertoacme at fault');
  expect(await part('Settings').locator('td').allTextContents()).toEqual(['DUPLEX', '(absent)', 'ON']);
  expect(await part('Rerun').locator('pre').textContent()).toBe('ppdproof run --grep duplex');

  const loaded = () =>
    page.locator('img').evaluateAll((images) => Promise.all(images.map((each) => each.decode().then(() => each.alt))));
  expect(await loaded()).toEqual(['Page 1 before', 'Page 1 after']);
  await page.getByRole('button', { name: 'Slider' }).press('Enter');
  await page.getByRole('slider').press('End');
  expect(await page.locator('.slider').getAttribute('style')).toContain('100%');
  await page.getByRole('button', { name: 'Diff' }).press('Enter');
  expect(await loaded()).toEqual(['Page 1, where it differs']);
  await page.getByRole('button', { name: 'Full size' }).press('Enter');
  expect((await page.locator('img').boundingBox()).width).toBe(80);
  await page.keyboard.press('Escape');
  expect(await page.locator('.cases a:focus').textContent()).toContain('duplex');
});

test('a small difference is shown enlarged above its page', async () => {
  const digit = changed('digit', 'content', 'a part of the page looks different');
  const zoom = { x: 30.2, y: 41, before: picture(1), after: picture(2), diff: picture(3) };
  const pages = [{ number: 1, before: picture(255), after: picture(200), zoom }];
  const { page, part } = await open(await report(comparison([digit]), [{ case: digit, pages }]));
  await page.locator('.cases a').press('Enter');
  await part('Pages').getByText('Page 1 enlarged, 30 mm from the left and 41 mm from the top').waitFor();
  const widths = await page
    .locator('.zoom img')
    .evaluateAll((images) => Promise.all(images.map((each) => each.decode().then(() => each.width))));
  expect(widths.map((width) => width > 2 * zoom.before.width)).toEqual([true, true, true]);
});

test('markup in a name, a message, a finding and a log stays text, and a log is loaded only when opened', async () => {
  const failed = result(MARKUP, {
    status: 'failed',
    reason: 'check-failed',
    message: MARKUP,
    findings: [{ check: 'paper', message: MARKUP, expected: 'A4', seen: 'Letter' }],
    unjudged: [{ check: 'duplex', why: 'not stated' }],
  });
  const log = `${MARKUP}\n";\u2028\\`;
  const folder = await report(results([failed]), [{ case: failed, logFiles: { after: await logFile(log) } }]);
  const { page, part, rows, requests } = await open(folder);
  expect((await rows('Causes'))[0]).toContain(MARKUP);
  expect(await page.locator('img, b').count()).toBe(0);
  await page.locator('.cases a').press('Enter');
  expect(await page.locator('h2.case').textContent()).toBe(`failed ${MARKUP} › text.pdf`);
  expect(await part('Findings').locator('td').allTextContents()).toEqual(['paper', MARKUP, 'A4', 'Letter']);
  expect(await part('Not judged').locator('td').allTextContents()).toEqual(['duplex', 'not stated']);
  expect(requests).toHaveLength(1);
  await part('Log').locator('summary').press('Enter');
  await part('Log').getByText('onerror').waitFor();
  expect(await part('Log').locator('pre').textContent()).toBe(log);
  expect(await page.locator('img, b').count()).toBe(0);
});

test('8,000 cases are shown a batch at a time, can all be searched and filtered, and come in both themes', async () => {
  const failure = { status: 'failed', reason: 'timeout', message: 'no end' };
  const cases = Array.from({ length: 8000 }, (_, index) => result(`model-${index}`, index % 1000 === 999 && failure));
  const { page, part, rows } = await open(await report(results(cases)));
  expect(await rows('Cases')).toHaveLength(100);
  await page.locator('.more').press('Enter');
  expect(await rows('Cases')).toHaveLength(200);
  await page.keyboard.press('/');
  await page.keyboard.insertText('MODEL-799 acme');
  expect(await page.getByRole('status').textContent()).toBe('11 of 8,000 cases');
  await part('Cases').getByLabel('Status').selectOption('failed');
  await page.reload();
  expect(await rows('Cases')).toEqual(['failedmodel-7999 › text.pdfno end']);

  const background = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).not.toBe(light);
  await page.getByRole('button', { name: 'Light' }).press('Enter');
  expect(await background()).toBe(light);
});

test('equal pictures are written once, and a long log loses only its middle', async () => {
  const logFiles = { before: join(root, 'absent'), after: await logFile(`first${'.'.repeat(2e6)}last`) };
  const cases = [result('a'), result('b')];
  const evidence = cases.map((each) => ({ case: each, logFiles, pages: [{ number: 1, after: picture(9) }] }));
  const folder = await report(results(cases), evidence);
  expect(await readdir(join(folder, 'pictures'))).toHaveLength(1);
  const log = await readFile(join(folder, 'logs', ...(await readdir(join(folder, 'logs')))), 'utf8');
  expect(log.replace(/\.{9,}/g, '~')).toContain('"first~\\n\\n[… 1,737,865 bytes left out …]\\n\\n~last"');
});

test('an earlier report outlasts a run that throws or is refused, and is replaced by one that ends', async () => {
  const evidence = (grey) => ({ case: result('a'), logFiles: {}, pages: [{ number: 1, after: picture(grey) }] });
  const folder = await report(results([result('a')]), [evidence(1)]);
  const earlier = await files(folder);
  const throwing = withHtmlReport(folder, rerun, async (receive) => {
    await receive(evidence(2));
    return report(results([]), [], folder);
  });
  await expect(throwing).rejects.toThrow('Another run is writing its report');
  expect(await files(folder)).toEqual(earlier);
  await report(results([]), [], folder);
  expect(await files(folder)).toEqual(['index.html', 'logs', 'pictures', 'ppdproof-report.txt']);
});

test.each([
  ['index.html', false],
  ['pictures/mine.png', true],
])('a folder that holds a stranger, %s, is refused before the work and left whole', async (path, hasReport) => {
  const folder = hasReport ? await report(results([])) : await newFolder();
  await mkdir(join(folder, 'pictures'), { recursive: true });
  await writeFile(join(folder, path), 'mine');
  const before = await files(folder);
  await expect(withHtmlReport(folder, rerun, () => expect.unreachable())).rejects.toThrow(`holds ${path}, which`);
  expect(await files(folder)).toEqual(before);
  expect(await readFile(join(folder, path), 'utf8')).toBe('mine');
});
