import { fileURLToPath } from 'node:url';
import { decodePDFRawStream, PDFRawStream } from 'pdf-lib';
import { expect, test } from 'vitest';
import { readPdf } from './read-pdf.js';

const bundled = (name: string) => readPdf(fileURLToPath(new URL(`../../docs-pdf/${name}`, import.meta.url)));

test.each(['text.pdf', 'graphics.pdf', 'form.pdf'])('%s is one A4 page of under 60 KB', async (name) => {
  const { pdf, text } = await bundled(name);
  expect(pdf.getPageCount()).toBe(1);
  expect(Math.abs(pdf.getPage(0).getWidth() - 595.28)).toBeLessThan(1);
  expect(Math.abs(pdf.getPage(0).getHeight() - 841.89)).toBeLessThan(1);
  expect(text.length).toBeLessThan(60_000);
});

test('text.pdf embeds a serif, a sans and a mono font', async () => {
  const { text } = await bundled('text.pdf');
  const fonts = [...text.matchAll(/\/FontName \/[A-Z]{6}\+(\S+)/g)].map((match) => match[1]);
  expect(fonts.sort()).toEqual(['DejaVuSans', 'DejaVuSansMono', 'DejaVuSerif']);
  expect(text.match(/\/FontFile2/g)).toHaveLength(3);
});

test('graphics.pdf has solid colours, a gradient and images with alpha', async () => {
  const { pdf, text } = await bundled('graphics.pdf');
  const stream = pdf.getPage(0).node.Contents() as PDFRawStream;
  expect(stream).toBeInstanceOf(PDFRawStream);
  const content = Buffer.from(decodePDFRawStream(stream).decode()).toString('latin1');
  for (const colour of ['0 1 1', '1 0 1', '1 1 0', '1 0 0', '0 1 0', '0 0 1', '0 0 0']) {
    expect(content).toContain(`${colour} rg`);
  }
  expect(text).toContain('/ShadingType 2');
  expect(text.match(/\/SMask \d+ 0 R/g)).toHaveLength(2);
});

test('form.pdf has a filled form and annotations that print with their own appearance', async () => {
  const { pdf, annotations } = await bundled('form.pdf');
  expect(pdf.getForm().getTextField('name').getText()).toBe('Zoë Example, 42 Platen Road');
  expect(pdf.getForm().getCheckBox('ticked').isChecked()).toBe(true);
  expect(pdf.getForm().getCheckBox('empty').isChecked()).toBe(false);
  expect(new Set(annotations.map(({ type }) => type))).toEqual(new Set(['Widget', 'Highlight', 'Link', 'Square']));
  expect(annotations.filter(({ prints, hasAppearance }) => !prints || !hasAppearance)).toEqual([]);
});

test.each([
  ['numbered.pdf', ['595x842', '595x842', '595x842']],
  ['landscape.pdf', ['842x595']],
  ['mixed-sizes.pdf', ['595x842', '420x595']],
  ['bare-form.pdf', ['595x842']],
  ['dense.pdf', ['595x842']],
  [`spring booklet "draft" it's.pdf`, ['595x842']],
])('options/%s has the pages %j, is small and has no transparency', async (name, sizes) => {
  const { pdf, text } = await bundled(`options/${name}`);
  expect(pdf.getPages().map((page) => `${Math.round(page.getWidth())}x${Math.round(page.getHeight())}`)).toEqual(sizes);
  expect(text.length).toBeLessThan(150_000);
  expect(text).not.toMatch(/\/SMask|\/Transparency/);
});

test('bare-form.pdf has answers, and leaves their appearance to the renderer', async () => {
  const { pdf, annotations, text } = await bundled('options/bare-form.pdf');
  expect(pdf.getForm().getTextField('town').getText()).toBe('HAMBURG');
  expect(annotations).toMatchObject(Array(3).fill({ prints: true, hasAppearance: false }));
  expect(text).toContain('/NeedAppearances true');
});
