import { z } from 'zod';

const choice = z.object({ name: z.string(), text: z.string(), command: z.string() });
const paper = choice.extend({
  /** Width and length, in points. */
  dimensions: z.array(z.number()).length(2).optional(),
  /** Left, bottom, right and top, in points. */
  imageableArea: z.array(z.number()).length(4).optional(),
});
const bins = z.object({ default: z.string().optional(), choices: z.array(choice) });

/** What a search looks at. */
export const printerSummary = z.object({
  /** The PPD's. */
  name: z.string(),
  maker: z.string(),
  model: z.string(),
  nickName: z.string(),
  /** The programs that the PPD names. */
  filters: z.array(z.string()),
});

export const printerDetails = z.object({
  products: z.array(z.string()),
  password: z.string().optional(),
  throughput: z.number().optional(),
  freeVm: z.number().optional(),
  resolution: z.string().optional(),
  screenFrequency: z.number().optional(),
  papers: z.object({ default: z.string().optional(), choices: z.array(paper) }),
  inputBins: bins,
  outputBins: bins,
  fonts: z.object({ default: z.string().optional(), others: z.array(z.string()) }),
});

export type PrinterSummary = z.infer<typeof printerSummary>;
export type PrinterRecord = PrinterSummary & z.infer<typeof printerDetails>;
