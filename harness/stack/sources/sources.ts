import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { SetupError } from '../../system/setup-error.js';
import { debianRoot, needsBootstrap, type DebianOptions } from './debian/debian.js';
import { imageRoot, tarRoot, type ImageOptions } from './unpacked-roots.js';

export type SourceOptions = ImageOptions & DebianOptions;

interface OpenedRoot {
  root: string;
  /** Only a root whose files never change has an id. */
  id?: string;
  /** The packages that were added to the standard ones. */
  added?: string[];
}

/** One kind of value that `--stack` takes. */
interface StackSource {
  /** How messages list it. */
  choice: string;
  /** A pattern for names that are not paths, or a test for the path of an existing file or folder. */
  accepts: RegExp | ((path: string) => boolean);
  open(name: string, options: SourceOptions): Promise<OpenedRoot>;
  takesPackages?: true;
  /** Whether `open` would run mmdebstrap, which `doctor` must not start. */
  needsBootstrap?(name: string, options: SourceOptions): Promise<boolean>;
}

export const HOST = 'host';
export const DEFAULT_STACK = 'debian:bookworm';

const isFolder = (path: string) => existsSync(`${path}/`);

/** The first match wins. */
const SOURCES: StackSource[] = [
  { choice: DEFAULT_STACK, accepts: /^debian:/, open: debianRoot, takesPackages: true, needsBootstrap },
  { choice: HOST, accepts: /^host$/, open: () => Promise.resolve({ root: '/' }) },
  { choice: 'image:NAME', accepts: /^image:/, open: imageRoot },
  { choice: 'a root folder', accepts: isFolder, open: async (path) => ({ root: await realpath(path) }) },
  { choice: 'a tar file', accepts: () => true, open: (path, options) => tarRoot(resolve(path), options) },
];

const choices = SOURCES.map(({ choice }) => choice);
export const STACK_CHOICES = `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;

export function isStackPath(name: string): boolean {
  return !namedSource(name);
}

export function namedSource(name: string): StackSource | undefined {
  return SOURCES.find(({ accepts }) => accepts instanceof RegExp && accepts.test(name));
}

export function openRoot(name: string, options: SourceOptions): Promise<OpenedRoot> {
  const source = sourceOf(name);
  const { packages = [], controlPackages = [], onNote } = options;
  if (!source.takesPackages && packages.length > 0) {
    throw new SetupError(
      `--package adds to a stack that ppdproof builds, such as ${DEFAULT_STACK}, and not to ${name}. Install ${packages.join(', ')} there, or use --overlay.`,
    );
  }
  if (!source.takesPackages && controlPackages.length > 0) {
    onNote?.(
      `The control's packages (${controlPackages.join(', ')}) are not added to ${name}, only to debian: stacks.`,
    );
  }
  return source.open(name, options);
}

function sourceOf(name: string): StackSource {
  const source = SOURCES.find(({ accepts }) =>
    accepts instanceof RegExp ? accepts.test(name) : existsSync(name) && accepts(name),
  );
  if (!source) throw new SetupError(`There is no stack ${name}. Give ${STACK_CHOICES}.`);
  return source;
}
