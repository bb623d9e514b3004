import type { Sandbox } from '../stack/sandbox.js';

/** One kind of file that can be printed. */
export interface DocumentType {
  /** Whether a file of a folder or an archive is of this type. */
  recognises(path: string): boolean;
  /** Throws if the file cannot be read. */
  countPages(file: string): Promise<number>;
  /** Why no printer could be given the file, as the rest of a sentence that starts with its path. */
  findFault(file: string, sandbox: Sandbox, signal?: AbortSignal): Promise<string | undefined>;
  /** Returns a file, in a language that `pdl/` decodes, that shows the pages as they should print. */
  reference(file: string, sandbox: Sandbox, signal?: AbortSignal): Promise<string>;
}
