import { findChoice, Marks, paperOfSize, type Ppd } from '../../ppd/index.js';
import { sidesChoices } from '../../ppd/sides.js';
import { optionValue, type JobOptions } from '../../model/job-options.js';
import { pwgMediaSize } from '../../system/pwg-media.js';

/** The PPD's choices that hold in a job with these options. Options that the PPD lacks mark nothing. */
export function jobMarks(ppd: Ppd, options: JobOptions): Marks {
  const marks = new Marks(ppd);
  for (const [name, written] of Object.entries(options)) {
    const value = optionValue(written);
    if (name.toLowerCase() === 'sides') {
      const mapped = sidesChoices(ppd).find(({ sides }) => sides === value);
      if (mapped) marks.mark(mapped.keyword, mapped.choice);
    } else if (name.toLowerCase() === 'media') {
      for (const [keyword, choice] of mediaChoices(ppd, value)) marks.mark(keyword, choice);
    } else marks.mark(name, value);
  }
  return marks;
}

/** `media` is a list of a size, a tray and a media type, in any order. */
export function mediaChoices(ppd: Ppd, media: string): [keyword: string, choice: string][] {
  return media.split(',').map((word) => {
    const keyword = ['PageSize', 'InputSlot', 'MediaType'].find((each) => {
      const option = ppd.option(each);
      return option && findChoice(option, word);
    });
    if (keyword) return [keyword, word];
    const size = pwgMediaSize(word);
    const named = size && paperOfSize(ppd, size.width, size.height);
    return ['PageSize', named?.paper.name ?? word];
  });
}
