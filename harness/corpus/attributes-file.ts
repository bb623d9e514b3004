import { readFileSync, statSync } from 'node:fs';
import { readPrinterAttributes } from '../../fake-printer/index.js';
import { messageOf } from '../system/setup-error.js';
import { MAX_PPD_BYTES } from './ppd-source.js';

/** Why a file cannot serve as a printer's IPP attributes, with the next step. */
export function attributesProblem(file: string): string | undefined {
  try {
    if (statSync(file).size > MAX_PPD_BYTES) throw new Error(`it has more than ${MAX_PPD_BYTES / 2 ** 20} MB`);
    readPrinterAttributes(readFileSync(file));
    return undefined;
  } catch (error) {
    return `${messageOf(error)}. Save the attributes with: ipptool --ippserver FILE.ipp URI get-printer-attributes.test`;
  }
}
