import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DEFAULT_TIMEOUT } from '../model/defaults.js';
import type { PrinterFile } from '../model/printer-file.js';
import type { Sandbox } from '../stack/sandbox.js';
import { printJob } from './print-job.js';

/** The file of the PPD that the stack makes of a printer's attributes. Undefined if it makes none. */
export async function generatePpd(
  sandbox: Sandbox,
  printer: PrinterFile,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const limits = { timeoutSeconds: DEFAULT_TIMEOUT, maxOutputBytes: 0 };
  const request = { printer, documentName: '', options: [], ...limits };
  const { generatedPpdFile, workspace } = await printJob(sandbox, request, signal);
  try {
    if (!generatedPpdFile) return undefined;
    const file = join(await sandbox.scratch.folder('generated'), 'generated.ppd');
    await copyFile(generatedPpdFile, file);
    return file;
  } finally {
    await workspace.remove();
  }
}
