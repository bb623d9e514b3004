import type { ByteReader } from '../../byte-reader.js';
import { paperOf, type PagePaper } from '../../readers/pcl-papers.js';

export interface Defaults {
  paper?: PagePaper;
  resolution?: number;
}

const LOOK_BACK = 4096;

/** The defaults that the preceding PJL sets. Brother's drivers state paper and resolution nowhere else. */
export function pjlDefaults(input: ByteReader): Defaults {
  const end = input.position;
  input.position = Math.max(0, end - LOOK_BACK);
  const text = input.bytes(end - input.position).toString('latin1');
  const set = (name: string) => [...text.matchAll(new RegExp(`@PJL +SET +${name} *= *(\\w+)`, 'gi'))].at(-1)?.[1];
  const [width, height] = [Number(set('PAPERWIDTH')) / 10, Number(set('PAPERLENGTH')) / 10];
  return {
    paper: width > 0 && height > 0 ? { width, height } : paperOf({ name: set('PAPER') }),
    resolution: /^(TRUE|ON)$/.test(set('RAS1200MODE') ?? '') ? 1200 : Number(set('RESOLUTION')) || undefined,
  };
}
