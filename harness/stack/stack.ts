import { accessSync, constants } from 'node:fs';
import { join, resolve } from 'node:path';
import { hashOf } from '../system/content-hash.js';
import { installCommandFor } from '../system/programs.js';
import type { Scratch } from '../system/scratch.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { Composer } from './compose.js';
import { findFaketime, patchFaketime } from './faketime.js';
import { lstatOrNothing, type FileTree } from './file-tree.js';
import { pinMimeOrder, type MimeConflict } from './mime-order.js';
import { OverlayUse } from './overlay-use.js';
import { readPackages, type Packages } from './packages.js';
import { PINNED_PATHS } from './runtimes/runtime.js';
import { prepareSanitizers } from './sanitizers.js';
import { openRoot, STACK_CHOICES, type SourceOptions } from './sources/sources.js';
import { overlayFolder } from './unpack-overlay.js';

/** The software under test. */
export interface Stack {
  name: string;
  root: string;
  overlays: string[];
  overlayUse: OverlayUse;
  /** Equal ids mean equal files. A folder and the host have none, since they can change at any time. */
  id?: string;
  packages: Packages;
  files: FileTree;
  /** For the last changes to `files`, which depend on the runtime. */
  composer: Composer;
  /** Paths inside the stack. */
  programs: { cupsd: string; lpadmin: string; lp: string };
  faketime?: string;
  /** The names of the filters and overlay files that were built with a sanitizer. Undefined if there are none. */
  sanitized?: string[];
  /** MIME rules between which CUPS decides by the order of their files. */
  mimeConflicts: MimeConflict[];
}

export interface StackOptions extends SourceOptions {
  /** Folders, tar files or Debian packages. */
  overlays?: string[];
  /** Leaves conflicting MIME rules in the file system's order, as digests before scheme 3 were recorded. */
  keepMimeOrder?: boolean;
}

export async function openStack(name: string, scratch: Scratch, options: StackOptions = {}): Promise<Stack> {
  const { root, id, added } = await openRoot(name, options);
  requireRoot(name, root);
  const overlays = (options.overlays ?? []).map((path) => resolve(path));
  const composer = new Composer(root, await scratch.folder('stack'));
  const layers: string[] = [];
  for (const overlay of overlays)
    layers.push(composer.overlay(overlay, await overlayFolder(overlay, scratch, options.signal)));
  const files = composer.tree;
  const sanitizers = await prepareSanitizers(composer, `${serverBin({ files })}/filter`, scratch, options.onNote);
  const faketime = findFaketime(files);
  if (faketime) patchFaketime(composer, faketime);
  const need = (program: string, inPackage: string) => {
    const path = findInStack(files, program);
    if (path) return path;
    const fix = root === '/' ? `Install it: ${installCommandFor(inPackage)}` : `Add the package ${inPackage} to it.`;
    throw new SetupError(`The stack ${name} has no ${program}. ${fix}`);
  };
  const programs = {
    cupsd: need('cupsd', 'cups'),
    lpadmin: need('lpadmin', 'cups-client'),
    lp: need('lp', 'cups-client'),
  };
  composer.alias(programs.cupsd, PINNED_PATHS.cupsd);
  return {
    name,
    root,
    overlays,
    overlayUse: new OverlayUse(overlays, composer.origins, files),
    id: id && hashOf(id, ...layers, ...sanitizers.layers),
    packages: await readPackages(root, added),
    files,
    composer,
    programs,
    faketime,
    sanitized: sanitizers.found,
    mimeConflicts: pinMimeOrder(composer, { onlyFind: options.keepMimeOrder }),
  };
}

/** Whether a folder has any of the top folders in which a stack's programs are looked for. */
export function looksLikeRoot(folder: string): boolean {
  return ['usr', 'bin', 'sbin'].some((name) => lstatOrNothing(join(folder, name)));
}

function requireRoot(name: string, root: string): void {
  try {
    accessSync(root, constants.R_OK | constants.X_OK);
  } catch (error) {
    throw new SetupError(`Cannot read the stack ${name}: ${messageOf(error)}. Give one that this user can read.`);
  }
  if (looksLikeRoot(root)) return;
  throw new SetupError(
    `${name} is not a root file system: it has no cupsd, and no usr or bin folder at its top. Give ${STACK_CHOICES}.`,
  );
}

export const PROGRAM_FOLDERS = ['/usr/sbin', '/usr/bin', '/sbin', '/bin', '/usr/local/sbin', '/usr/local/bin'];

export function findInStack(files: FileTree, program: string): string | undefined {
  return PROGRAM_FOLDERS.map((folder) => `${folder}/${program}`).find((path) => files.stat(path)?.isFile());
}

/** CUPS's folder of filters, backends and drivers. */
export function serverBin(stack: Pick<Stack, 'files'>): string {
  const folders = ['/usr/lib/cups', '/usr/libexec/cups', '/usr/lib64/cups', '/usr/local/lib/cups'];
  return folders.find((folder) => stack.files.resolve(`${folder}/filter`)) ?? '/usr/lib/cups';
}
