import { accessSync, constants } from 'node:fs';
import { attributesProblem } from '../corpus/attributes-file.js';
import { notPpdMessage, resemblesPpd } from '../corpus/identify.js';
import { readPpdBytes, TooLargeError } from '../corpus/read-ppd-file.js';
import type { Failure } from '../model/case.js';
import type { CaseTask } from '../model/task.js';
import { PAGE_LIMITS } from '../picture/picture.js';
import { POINTS_PER_UNIT } from '../ppd/custom.js';
import { encodingErrorOf } from '../ppd/encoding.js';
import type { Sandbox } from '../stack/sandbox.js';
import { danglingLink } from '../system/file-names.js';
import { messageOf } from '../system/setup-error.js';

/** Why a case is not handed to CUPS at all. */
export function validateTask({ stack }: Sandbox, task: CaseTask): Failure | undefined {
  const { printer, baseOptions, options } = task;
  if (!printer) return { reason: 'invalid-ppd', message: `no driver of the stack ${stack.name} offers this PPD` };
  try {
    accessSync(printer.path, constants.R_OK);
  } catch (error) {
    const dangling = danglingLink(printer.path);
    return { reason: 'invalid-ppd', message: dangling ? `${dangling}. Fix or remove the link` : messageOf(error) };
  }
  if (printer.kind !== 'ppd') return validateDriverless(printer.path, task);
  try {
    const data = readPpdBytes(printer.path);
    // CUPS refuses these too, but only says "Missing asterisk in column 1".
    const message = resemblesPpd(data) ? encodingErrorOf(data) : notPpdMessage(data);
    if (message) return { reason: 'invalid-ppd', message };
    return oversizedPage(data.toString('latin1'), { ...baseOptions, ...options });
  } catch (error) {
    // CUPS reports any other flaw.
    return error instanceof TooLargeError ? { reason: 'invalid-ppd', message: error.message } : undefined;
  }
}

function validateDriverless(file: string, { persona, baseOptions, options }: CaseTask): Failure | undefined {
  const message = attributesProblem(file);
  if (message) return { reason: 'invalid-ppd', message };
  if (persona) return { reason: 'rejected', message: '--persona is for the socket printer, and this one speaks IPP' };
  return oversizedPage('', { ...baseOptions, ...options });
}

/** Uses patterns, since parsing a large PPD takes as long as printing with it. */
function oversizedPage(ppd: string, options: CaseTask['options']): Failure | undefined {
  const chosen = Object.entries(options).filter(([name]) => /^(PageSize|PageRegion|media)$/i.test(name));
  const [, fallback = ''] = /^\*DefaultPageSize:[ \t]*(\S+)/m.exec(ppd) ?? [];
  const name = (chosen.length > 0 ? chosen.flatMap(([, value]) => value.split(',')) : [fallback]).find(
    (each) => longerSide(each, ppd) > PAGE_LIMITS.points,
  );
  if (name === undefined) return undefined;
  const message = `the page size ${name} has a side of more than ${PAGE_LIMITS.points / 72} inches, the limit for a page`;
  return { reason: 'rejected', message };
}

/** In points; 0 if it is not known. */
function longerSide(name: string, ppd: string): number {
  const [, width, height, unit = 'pt'] =
    /^Custom\.([\d.]+)x([\d.]+)([a-z]+)?$/i.exec(name) ??
    new RegExp(`^\\*PaperDimension ${name.replace(/\W/g, '\\$&')}(?:/[^:\\n]*)?:\\s*"(\\S+)\\s+([^\\s"]+)`, 'm').exec(
      ppd,
    ) ??
    [];
  return Math.max(Number(width), Number(height)) * (POINTS_PER_UNIT.get(unit.toLowerCase()) ?? 1) || 0;
}
