import type { DocTypeName } from '../model/doc-types.js';
import type { Reference } from '../model/reference.js';
import type { Size } from '../picture/picture.js';
import type { Sandbox } from '../stack/sandbox.js';

/** One kind of file that can be printed. */
export interface DocumentType {
  /** The value of `--doc-types` that chooses it. Without one, only `all` does. */
  name?: DocTypeName;
  /** Whether a file that starts with these bytes is of this type. */
  recognises(head: Buffer): boolean;
  /** CUPS takes a file with such a name for this type, unless its content shows another. */
  extension?: RegExp;
  /** The pages that it has on any paper, for `--sweep`. Throws if the file cannot be read. Default: one. */
  countPages?(file: string): Promise<number>;
  /** Why no printer could be given the file, as the rest of a sentence that starts with its path. */
  findFault?(file: string, sandbox: Sandbox, signal?: AbortSignal): Promise<string | undefined>;
  /** The reference depends on the job's paper. */
  needsPaper?: boolean;
  reference(file: string, sandbox: Sandbox, job: { paper?: Size; signal?: AbortSignal }): Promise<Reference>;
}
