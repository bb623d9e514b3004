import { z } from 'zod';
import { shellLine } from '../../system/text/shell-quote.js';
import type { ByteReader } from '../byte-reader.js';
import { drawNetpbm, readNetpbm, type Netpbm } from '../codecs/netpbm.js';
import type { Decoder, Shell } from '../decoder.js';
import type { JobBuilder } from '../job-builder.js';
import { Undecodable, type PageHeader } from '../model.js';
import { closingWrapperOffset } from '../wrappers.js';
import { runDecoder, type DecoderResult } from './run-decoder.js';
import { readSettingLines } from './setting-lines.js';

/** An entry of `decoders.toml`, as it is sent to a worker. */
export const portableDecoder = z.strictObject({
  name: z.string(),
  /** An absolute path in the stack, or else the name of `programFile`. */
  program: z.string(),
  arguments: z.array(z.string()),
  /** The name in PJL's or EJL's `ENTER LANGUAGE`, in capitals. */
  language: z.string().optional(),
  /** Latin-1. */
  startsWith: z.array(z.string()),
  resolution: z.number().optional(),
});

export interface SuiteDecoder extends z.infer<typeof portableDecoder> {
  /** The program on this machine, if it is a file of the suite. */
  programFile?: string;
}

const READ_BY_PROGRAM = {
  name: "data that the suite's decoder read",
  reason: 'It passes only if that decoder shows pages that differ within the tolerance.',
};
const PAGE_FILE = /\.p[bgpn]m$/i;

/** The program gets the whole job. We also read the PJL before and after its data. */
export function suiteDecoder(entry: SuiteDecoder, shell: Shell): Decoder {
  const { name, program, programFile, language, startsWith } = entry;
  // A copy, because a file that came through a queue or a zip archive is not executable.
  const script = programFile
    ? `install -m 755 "$INPUTS/program" ../decoder && exec ../decoder ${shellLine(entry.arguments)} "$1"`
    : `exec ${shellLine([program, ...entry.arguments])} "$1"`;
  const call = { name: program, script, inputs: programFile ? { program: programFile } : undefined };
  return {
    language: name,
    equivalences: { READ_BY_PROGRAM },
    isFromSuite: true,
    recognises: (head, entered) =>
      (language !== undefined && entered === language) ||
      startsWith.some((start) => head.toString('latin1', 0, start.length) === start),
    async decode(input, job, { folder }) {
      const end = closingWrapperOffset(input);
      job.account(READ_BY_PROGRAM, input.position, end);
      // Of a driverless queue's output, the program gets only the document.
      input.position = input.partStart ?? 0;
      const data = input.partStart === undefined ? input.path : input.until(input.size);
      await runDecoder({ shell, folder }, { ...call, data }, (result) => addPages(entry, result, job));
      input.position = end;
    },
  };
}

function addPages({ program, resolution: dpi }: SuiteDecoder, result: DecoderResult, job: JobBuilder): void {
  const images = imagesOf(result);
  if (images.length === 0) throw new Undecodable(`${program} wrote no .pbm, .pgm or .ppm file into its current folder`);
  const sections = readSettingLines(result.lines, program);
  let header: PageHeader = dpi ? { resolution: { x: dpi, y: dpi } } : {};
  if (sections.length > images.length)
    throw new Undecodable(`${program} describes page ${sections.length}, and wrote no image of it`);
  images.forEach((image, index) => {
    const { settings = [], comments = [], fields } = sections[index] ?? {};
    for (const [name, value] of settings) job.setting(name, value);
    for (const comment of comments) job.metadata('comment', comment);
    header = { ...header, ...fields };
    const { resolution, paper } = header;
    if (!resolution) throw new Undecodable(`${program} prints no resolution, and decoders.toml gives none`);
    const { width, height, bits, channels } = image;
    const [dotWidth, dotHeight] = [72 / resolution.x, 72 / resolution.y];
    const sheet = job.sheet(paper ?? { width: width * dotWidth, height: height * dotHeight });
    drawNetpbm(sheet, image, { x: 0, y: 0, dotWidth, dotHeight });
    job.page({ ...header, dots: { width, height }, bits, channels, picture: sheet.finish() });
  });
}

function imagesOf({ files, input }: DecoderResult): Netpbm[] {
  return files.filter(({ name }) => PAGE_FILE.test(name)).flatMap((file) => [...imagesIn(input, file)]);
}

function* imagesIn(input: ByteReader, file: DecoderResult['files'][number]): Generator<Netpbm> {
  let { start } = file;
  do {
    const image = readNetpbm(input, { ...file, start });
    yield image;
    input.position = start = image.end;
    // Some programs end a file with a line feed.
    if (input.peekByte() === 0x0a) start++;
  } while (start < file.end);
}
