import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { decodeFile } from './decode.js';
import type { DecodeContext } from './decoder.js';
import type { DecodedJob, Detail, Page, Picture } from './model.js';

/** A decoded job whose pictures are stored on disk, so that memory use does not grow with the page count. */
export interface View extends DecodedJob {
  page(index: number): Page | undefined;
}

/** The pictures are stored in `context.folder`, which no other call may use. */
export async function viewFile(path: string, context: DecodeContext): Promise<View> {
  const shapes: Omit<Picture, 'rgb' | 'detail'>[] = [];
  const fileOf = (index: number) => join(context.folder, `picture-${index}`);
  const job = await decodeFile(path, context, ({ picture: { rgb, detail, ...shape } }, index) => {
    shapes[index] = shape;
    writeFileSync(fileOf(index), rgb);
    writeFileSync(`${fileOf(index)}-detail`, serialize(detail));
  });
  return {
    ...job,
    page(index) {
      const [header, shape] = [job.pages[index], shapes[index]];
      if (!header || !shape) return undefined;
      const detail = deserialize(readFileSync(`${fileOf(index)}-detail`)) as Detail | undefined;
      return { ...header, picture: { ...shape, rgb: readFileSync(fileOf(index)), ...(detail && { detail }) } };
    },
  };
}
