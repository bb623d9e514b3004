// Writes the images and the raster file of docs-formats/; the other files there are their own source. It needs
// Ghostscript. Other versions of it or of sharp may give other bytes, which is why the files are committed.
import { execFileSync } from 'node:child_process';
import { Buffer } from 'node:buffer';
import { fileURLToPath, URL } from 'node:url';
import sharp from 'sharp';

const path = (name) => fileURLToPath(new URL(`../docs-formats/${name}`, import.meta.url));

/** A frame shows the picture's extent, and the letter F shows how it is turned or mirrored. */
function picture(width, height, more) {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 100 100" preserveAspectRatio="none">
    <path d="M0 0H100V100H0ZM4 4V96H96V4Z M12 12H60V24H26V42H50V54H26V88H12Z" fill-rule="evenodd"/>${more}</svg>`;
  return sharp(Buffer.from(svg));
}

const COLOURS = '<path d="M68 12H90V40H68Z" fill="#d00000"/><circle cx="68" cy="74" r="15" fill="#0030c0"/>';

// Portrait, with a transparent background.
await picture(600, 800, COLOURS).withDensity(200).png().toFile(path('transparent.png'));
// Landscape. The resolution adds an application marker, without which cups-filters refuses a JPEG file.
await picture(900, 600, COLOURS)
  .flatten({ background: 'white' })
  .withDensity(150)
  .jpeg({ quality: 80 })
  .toFile(path('wide.jpg'));
// One bit a pixel, compressed as scanners and fax machines do.
await picture(800, 1000, '<circle cx="68" cy="74" r="15"/>')
  .flatten({ background: 'white' })
  .toColourspace('b-w')
  .tiff({ compression: 'ccittfax4', bitdepth: 1, miniswhite: true, xres: 200 / 25.4, yres: 200 / 25.4 })
  .toFile(path('scan.tif'));

const PAGE = '/Helvetica-Bold 90 selectfont 90 620 moveto (Raster) show 90 150 50 400 rectfill 200 480 300 70 rectfill';
const GREY_PWG = ['-sDEVICE=pwgraster', '-dcupsColorSpace=18', '-dcupsBitsPerColor=8', '-r150', '-sPAPERSIZE=letter'];
execFileSync('gs', ['-q', ...GREY_PWG, '-o', path('page.pwg'), '-c', `${PAGE} showpage`], { stdio: 'ignore' });
