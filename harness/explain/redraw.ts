import { createWriteStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { sandboxedGhostscript } from '../stack/decode-tools.js';
import { ProgramError } from '../stack/run-program.js';
import type { Sandbox } from '../stack/sandbox.js';
import { hashOfFile } from '../system/content-hash.js';
import { readHead } from '../system/read-head.js';

const DEVICES = {
  /** A PDF of images, which leaves Ghostscript nothing to draw. */
  flattened: ['-sDEVICE=pdfimage24', '-r100', '-dTextAlphaBits=4', '-dGraphicsAlphaBits=4'],
  /** The pages as this Ghostscript draws them for a printer. */
  drawn: ['-sDEVICE=pwgraster', '-r300', '-dcupsColorSpace=19', '-dcupsBitsPerColor=8'],
};

/** Puts a PDF through a stack's own Ghostscript; undefined if it is no PDF, or that fails. */
export type Redraw = (file: string, as: keyof typeof DEVICES, signal: AbortSignal) => Promise<string | undefined>;

/** Many PPDs give their renderer the same PDF, so each result is kept for the rest of the comparison. */
export function redrawWith(sandbox: Sandbox): Redraw {
  const made = new Map<string, Promise<string | undefined>>();
  const make: Redraw = async (file, as, signal) => {
    const target = join(await sandbox.scratch.folder('redrawn'), as);
    const words = ['-q', '-dSAFER', '-dShowAcroForm', '-sstdout=%stderr', ...DEVICES[as], '-o', '-', 'a.pdf'];
    try {
      await pipeline(
        sandboxedGhostscript(() => Promise.resolve(sandbox), signal)(words, { 'a.pdf': file }),
        createWriteStream(target),
      );
      return target;
    } catch (error) {
      if (error instanceof ProgramError) return undefined;
      throw error;
    }
  };
  return async (file, as, signal) => {
    if ((await readHead(file, 5)).toString() !== '%PDF-') return undefined;
    const key = `${as} ${await hashOfFile(file)}`;
    if (!made.has(key)) made.set(key, make(file, as, signal));
    return made.get(key);
  };
}

/** The command lines that foomatic-rip logged, less the names of temporary files. */
export async function rendererCommands(logFile: string | undefined): Promise<string | undefined> {
  const commands = logFile && (await readFile(logFile, 'utf8')).match(/(?<=Starting renderer with command: ).*/g);
  return commands ? commands.join('\n').replace(/foomatic-\w{6}/g, '') : undefined;
}
