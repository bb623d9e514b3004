import { createHash } from 'node:crypto';
import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PDFDocument, PDFHexString, PDFName } from 'pdf-lib';
import type { Browser } from 'playwright-core';
import { messageOf, SetupError } from '../../system/setup-error.js';
import { addAnnotation } from './annotations.js';
import { checkFonts } from './check-fonts.js';
import { launchChromium, openSource } from './chromium.js';
import { addField, stripAppearances } from './fields.js';
import { MARKER_URL, takeMarkPositions } from './mark-positions.js';
import { markUp } from './markup.js';

/** Builds a PDF beside each `*.html` in the folder and its subfolders. Nothing is written unless every source builds. */
export async function buildDocuments(directory: string) {
  const sources = await listSources(directory);
  const documents = [];
  const browser = await launchChromium();
  try {
    for (const source of sources) {
      const document = await buildDocument(browser, source).catch((error: unknown) => {
        throw new SetupError(`${source}: ${messageOf(error)}`, { cause: error });
      });
      documents.push({ file: source.replace(/\.html$/, '.pdf'), ...document });
    }
  } finally {
    await browser.close();
  }
  for (const { file, bytes } of documents) {
    await writeFile(file, bytes).catch((error: unknown) => {
      throw new SetupError(`Cannot write ${file}: ${messageOf(error)}. Build in a folder you can write to.`);
    });
  }
  return documents.map(({ file, pages, bytes }) => ({ file, pages, size: bytes.length }));
}

async function listSources(directory: string): Promise<string[]> {
  const next = 'Name a folder of HTML sources: ppdproof docs build DIR';
  const names = await readdir(directory, { recursive: true }).catch((error: unknown) => {
    throw new SetupError(`Cannot read ${directory}: ${messageOf(error)}. ${next}`);
  });
  const sources = names.filter((name) => name.endsWith('.html')).sort();
  if (sources.length === 0) throw new SetupError(`${directory} has no *.html files. ${next}`);
  return sources.map((name) => join(directory, name));
}

async function buildDocument(browser: Browser, source: string): Promise<{ bytes: Uint8Array; pages: number }> {
  const page = await openSource(browser, source);
  await checkFonts(page);
  const marks = await page.evaluate(markUp, MARKER_URL);
  const printed = await page.pdf({ format: 'A4', preferCSSPageSize: true, printBackground: true });
  await page.close();

  const pdf = await PDFDocument.load(printed, { updateMetadata: false });
  for (const { index, page, box } of takeMarkPositions(pdf)) {
    const mark = marks[index];
    if (mark?.kind === 'text' || mark?.kind === 'checkbox') addField(page, box, mark);
    else if (mark) addAnnotation(page, box, mark);
  }
  const stripped = marks.flatMap((mark) => (mark.kind === 'text' && mark.bare ? [mark.name] : []));
  stripAppearances(pdf, stripped);
  return { bytes: await saveReproducibly(pdf), pages: pdf.getPageCount() };
}

const PINNED_DATE = new Date('2000-01-01T00:00:00Z');

/** Saves with the dates and the browser's version pinned, and an ID that follows from the content. */
async function saveReproducibly(pdf: PDFDocument): Promise<Uint8Array> {
  pdf.setCreationDate(PINNED_DATE);
  pdf.setModificationDate(PINNED_DATE);
  pdf.setCreator('ppdproof');
  pdf.setProducer('ppdproof');
  // pdf-lib would regenerate the appearances that stripAppearances removed.
  const updateFieldAppearances = !pdf.catalog.AcroForm()?.has(PDFName.of('NeedAppearances'));
  // Object streams need PDF 1.5, which not every PDF printer reads.
  const save = () => pdf.save({ useObjectStreams: false, updateFieldAppearances });
  const hash = createHash('sha256').update(await save());
  const id = PDFHexString.of(hash.digest('hex').slice(0, 32));
  pdf.context.trailerInfo.ID = pdf.context.obj([id, id]);
  return save();
}
