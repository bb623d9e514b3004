import { PDFArray, PDFDict, PDFName, PDFRawStream, type PDFObject } from 'pdf-lib';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid } from '../../model.js';
import { entryOf, numberOf, wordOf, type PdfFile } from './pdf-file.js';

const PRINT_FLAG = 4;
/** Every printer has these, and writers differ in which of them they name. */
const BASIC = /^(FlateDecode|DeviceGray|DeviceRGB|Pattern|Normal|Compatible|)$/;
const RESOURCE_KINDS: Record<string, string> = { Tf: 'Font', Do: 'XObject', gs: 'ExtGState', sh: 'Shading' };
/** Operators whose effect depends on the device, with their default operands. */
const DEVICE_OPERATORS: Record<string, string> = { ri: '/RelativeColorimetric', i: '1' };

/** What a printer must support, by what shows it in a dictionary. */
const FEATURES: Record<string, (dictionary: PDFDict) => (string | false)[]> = {
  filter: (each) => wordOf(each, 'Filter').split(' '),
  'font type': (each) => [
    wordOf(each, 'Type') === 'Font' && wordOf(each, 'Subtype'),
    wordOf(dictionaryOf(entryOf(each, 'FontFile3')), 'Subtype'),
  ],
  'font of the printer': (each) => [
    /^(\w*Type1|TrueType|CIDFontType\d)$/.test(wordOf(each, 'Subtype')) &&
      !['', '2', '3'].some((suffix) => entryOf(entryOf(each, 'FontDescriptor'), `FontFile${suffix}`)) &&
      wordOf(each, 'BaseFont'),
  ],
  'colour space': (each) => {
    const named = entryOf(each, 'ColorSpace');
    const spaces = named instanceof PDFDict ? named.keys().map((key) => wordOf(named, key.decodeText())) : [];
    return [...spaces, wordOf(each, 'ColorSpace')].map((words) => words.split(' ')[0] ?? '');
  },
  transparency: (each) => [
    dictionaryOf(entryOf(each, 'SMask')) !== undefined && 'soft mask',
    (numberOf(each, 'ca') < 1 || numberOf(each, 'CA') < 1) && 'constant alpha',
    wordOf(each, 'BM'),
  ],
  annotation: (each) => [
    entryOf(each, 'Rect') instanceof PDFArray && (numberOf(each, 'F') & PRINT_FLAG) > 0 && wordOf(each, 'Subtype'),
  ],
  'rendering intent': (each) => [wordOf(each, 'Subtype') === 'Image' && wordOf(each, 'Intent')],
};

export function recordFeatures(dictionary: PDFDict, job: JobBuilder): void {
  for (const [name, find] of Object.entries(FEATURES))
    for (const value of find(dictionary)) if (value && !BASIC.test(value)) job.uses(`PDF uses ${name}`, value);
}

/** Checks the compressed data, the pages' content and the forms and patterns. */
export function readStreams(file: PdfFile, job: JobBuilder): void {
  for (const stream of file.streams) {
    const { dict } = stream;
    if (wordOf(dict, 'Subtype') === 'Form' || numberOf(dict, 'PatternType') === 1)
      readContent(file, stream, entryOf(dict, 'Resources'), job);
    else if (wordOf(dict, 'Filter').startsWith('FlateDecode')) file.inflate(stream);
  }
  for (const { node } of file.document.getPages()) {
    const resources = node.context.lookup(node.getInheritableAttribute(PDFName.of('Resources')));
    readContent(file, entryOf(node, 'Contents'), resources ?? node.context.obj({}), job);
  }
  // pdf-lib unpacks these streams, and does not keep them.
  for (const [, type] of file.bytes.toString('latin1').matchAll(/\/Type\s*\/(ObjStm|XRef)\b/g))
    job.uses(type === 'XRef' ? 'PDF uses cross-reference streams' : 'PDF uses object streams');
}

/** A form without `resources` has those of its page. */
function readContent(
  file: PdfFile,
  contents: PDFObject | undefined,
  resources: PDFObject | undefined,
  job: JobBuilder,
) {
  for (const { operator, operands, hasSurplus, offset } of file.operations(contents)) {
    if (hasSurplus) job.uses('PDF uses surplus operands', operator);
    const [first = '', kind, usual] = [operands[0], RESOURCE_KINDS[operator], DEVICE_OPERATORS[operator]];
    if (usual && first !== usual) job.uses(`PDF uses operator ${operator}`, first);
    if (operator === 'k' || operator === 'K') job.uses('PDF uses colour space', 'DeviceCMYK');
    if (!kind || !resources) continue;
    const resource = entryOf(entryOf(resources, kind), first.slice(1));
    if (!resource || (kind === 'Font' && wordOf(resource, 'Type') !== kind))
      throw new Invalid(`a content stream names a missing ${kind}`, offset);
  }
}

function dictionaryOf(object: PDFObject | undefined): PDFDict | undefined {
  return object instanceof PDFRawStream ? object.dict : object instanceof PDFDict ? object : undefined;
}
