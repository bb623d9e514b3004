import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeFile } from './decode.js';
import type { DecodeContext } from './decoder.js';
import type { DecodedJob, Page, Picture } from './model.js';

/** A decoded job whose pictures wait on disk, so that a long job takes no more memory than a short one. */
export interface View extends DecodedJob {
  page(index: number): Page | undefined;
}

/** The pictures last as long as `context.folder`, which must be this call's alone. */
export async function viewFile(path: string, context: DecodeContext): Promise<View> {
  const shapes: Omit<Picture, 'rgb'>[] = [];
  const fileOf = (index: number) => join(context.folder, `picture-${index}`);
  const job = await decodeFile(path, context, ({ picture: { rgb, ...shape } }, index) => {
    shapes[index] = shape;
    writeFileSync(fileOf(index), rgb);
  });
  return {
    ...job,
    page(index) {
      const [header, shape] = [job.pages[index], shapes[index]];
      return header && shape && { ...header, picture: { ...shape, rgb: readFileSync(fileOf(index)) } };
    },
  };
}
