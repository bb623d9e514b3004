// Writes the documents of layouts_test. They are built by hand, because a PDF library would tidy what is odd in them.
import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { URL } from 'node:url';

const FOLDER = new URL('../docs-layouts/', import.meta.url);
const A4 = [595, 842];

/** One large figure for each page number, on a square of 100 units. None looks like another, or like itself turned. */
const FIGURES = [
  '20 15 m 38 15 l 38 85 l 20 85 l 10 68 l 20 68 l f',
  '12 72 76 13 re 70 50 18 22 re 12 44 76 10 re 12 15 18 30 re 12 15 45 8 re f',
  '88 15 m 88 85 l 35 15 l f',
  '12 15 30 25 re 55 15 33 14 re 12 55 16 30 re 45 45 43 40 re f',
];

/** Corner marks bound the ink, and a bar for each page number is at the top left. */
function drawing(number, [width, height]) {
  const corners = [9, 87].flatMap((x) => [8, 89].map((y) => `${x} ${y} 4 3 re`));
  const bars = Array.from({ length: number }, (_, index) => `${18 + 7 * index} 87 4 5 re`);
  const colours = ['1 0 0', '0 0.6 0', '0 0 1'].map((colour, index) => `${colour} rg ${52 + 10 * index} 87 9 5 re f`);
  const marks = [...corners, ...bars].join(' ');
  return `q ${width / 100} 0 0 ${height / 100} 0 0 cm ${marks} f ${FIGURES[number - 1]} ${colours.join(' ')} Q`;
}

function page(number, [width, height] = A4) {
  return { entries: `/MediaBox[0 0 ${width} ${height}]`, streams: [`${drawing(number, [width, height])}\n`] };
}

const PASSWORD_PADDING = Buffer.from('28bf4e5e4e758a4164004e56fffa01082e2e00b6d0683e802f0ca9fe6453697a', 'hex');
const FILE_ID = Buffer.from('ppdproof layouts');
/** Printing is allowed; changing and copying are not. */
const PERMISSIONS = -60;

function md5(...parts) {
  return createHash('md5').update(Buffer.concat(parts)).digest();
}

// OpenSSL 3 no longer offers RC4 by default.
function rc4(key, data) {
  const state = [...Array(256).keys()];
  const swap = (a, b) => ([state[a], state[b]] = [state[b], state[a]]);
  for (let i = 0, j = 0; i < 256; i++) swap(i, (j = (j + state[i] + key[i % key.length]) % 256));
  let j = 0;
  return data.map((byte, at) => {
    const i = (at + 1) % 256;
    swap(i, (j = (j + state[i]) % 256));
    return byte ^ state[(state[i] + state[j]) % 256];
  });
}

/** Revision 2 of PDF's standard security handler, with an empty user password. */
function encryption(ownerPassword) {
  const padded = Buffer.concat([Buffer.from(ownerPassword), PASSWORD_PADDING]).subarray(0, 32);
  const owner = rc4(md5(padded).subarray(0, 5), PASSWORD_PADDING);
  const permissions = Buffer.alloc(4);
  permissions.writeInt32LE(PERMISSIONS);
  const key = md5(PASSWORD_PADDING, owner, permissions, FILE_ID).subarray(0, 5);
  const [o, u, id] = [owner, rc4(key, PASSWORD_PADDING), FILE_ID].map((bytes) => `<${bytes.toString('hex')}>`);
  return {
    dictionary: `<</Filter/Standard/V 1/R 2/P ${PERMISSIONS}/O${o}/U${u}>>`,
    id: `/ID[${id}${id}]`,
    encrypt: (text, object) =>
      rc4(md5(key, Buffer.from([object, 0, 0, 0, 0])).subarray(0, 10), Buffer.from(text)).toString('latin1'),
  };
}

function write(name, pages, ownerPassword) {
  const lock = ownerPassword && encryption(ownerPassword);
  const objects = ['<</Type/Catalog/Pages 2 0 R>>', ''];
  const add = (text) => `${objects.push(text)} 0 R`;
  const addStream = (text) =>
    add(`<</Length ${text.length}>>\nstream\n${lock ? lock.encrypt(text, objects.length + 1) : text}\nendstream`);
  const kids = pages.map(({ entries, streams }) =>
    add(`<</Type/Page/Parent 2 0 R${entries}/Resources<<>>/Contents[${streams.map(addStream).join(' ')}]>>`),
  );
  objects[1] = `<</Type/Pages/Count ${kids.length}/Kids[${kids.join(' ')}]>>`;
  const locked = lock ? `/Encrypt ${add(lock.dictionary)}${lock.id}` : '';
  let file = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, text] of objects.entries()) {
    table += `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${index + 1} 0 obj\n${text}\nendobj\n`;
  }
  const trailer = `trailer\n<</Size ${objects.length + 1}/Root 1 0 R${locked}>>\nstartxref\n${file.length}\n%%EOF\n`;
  writeFileSync(new URL(name, FOLDER), file + table + trailer, 'latin1');
}

mkdirSync(FOLDER, { recursive: true });
write(
  'four-pages.pdf',
  [1, 2, 3, 4].map((number) => page(number)),
);
// The streams end without white space, so a filter that joins them as they are makes one word of two operators.
write('joined-streams.pdf', [{ ...page(1), streams: ['q', `${drawing(1, A4)} 300 200 150 200 re f`, 'Q'] }]);
write(
  'odd-pages.pdf',
  [
    // Stored as landscape, and shown as portrait.
    { entries: '/MediaBox[0 0 842 595]/Rotate 90', streams: [`0 1 -1 0 842 0 cm ${drawing(1, A4)}\n`] },
    // A receipt, 80 mm wide.
    page(2, [227, 567]),
    // The bar lies outside the crop box, and must not print.
    {
      entries: '/MediaBox[0 0 595 842]/CropBox[120 180 540 775]',
      streams: [`50 60 480 70 re f 1 0 0 1 120 180 cm ${drawing(3, [420, 595])}\n`],
    },
  ],
  'owner',
);
