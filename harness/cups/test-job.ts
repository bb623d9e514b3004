import { readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Diagnosis } from '../stack/doctor.js';
import type { Sandbox } from '../stack/sandbox.js';
import { packageFolder } from '../system/folders.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { plural } from '../system/text/printable.js';
import { printJob } from './print-job.js';

const DOCUMENT = 'text.pdf';

/** A PostScript printer, which needs no driver. */
const PPD = `*PPD-Adobe: "4.3"
*FormatVersion: "4.3"
*LanguageVersion: English
*LanguageEncoding: ISOLatin1
*FileVersion: "1.0"
*PCFileName: "DOCTOR.PPD"
*Product: "(doctor)"
*PSVersion: "(3010.000) 0"
*ShortNickName: "ppdproof doctor"
*Manufacturer: "ppdproof"
*ModelName: "ppdproof doctor"
*NickName: "ppdproof doctor"
*LanguageLevel: "3"
*OpenUI *PageSize: PickOne
*DefaultPageSize: A4
*PageSize A4: "<</PageSize[595 842]>>setpagedevice"
*CloseUI: *PageSize
*OpenUI *PageRegion: PickOne
*DefaultPageRegion: A4
*PageRegion A4: "<</PageSize[595 842]>>setpagedevice"
*CloseUI: *PageRegion
*DefaultImageableArea: A4
*ImageableArea A4: "0 0 595 842"
*DefaultPaperDimension: A4
*PaperDimension A4: "595 842"
`;

/** Prints a bundled PDF as a case would: through the scheduler, its filters and the backend, to a FakePrinter. */
export async function printTestJob(sandbox: Sandbox): Promise<Diagnosis> {
  const { stack, runtime, scratch } = sandbox;
  const cannotPrint = `${stack.name} cannot print a test job under ${runtime.name}`;
  const failed = (why: string, fix: string) => ({ ok: false, text: `${cannotPrint}: ${why}`, fix });
  const path = join(await scratch.folder('doctor'), 'doctor.ppd');
  await writeFile(path, PPD);
  try {
    const { failure, outputFile, log } = await printJob(sandbox, {
      printer: { kind: 'ppd', path },
      documentFile: join(packageFolder(), 'docs-pdf', DOCUMENT),
      documentName: DOCUMENT,
      options: [],
      timeoutSeconds: 60,
      maxOutputBytes: 64 * 2 ** 20,
    });
    const output = await readFile(outputFile);
    const why = failure?.message ?? (output.includes('%!PS') ? undefined : 'the printer got no PostScript');
    if (why)
      return failed(why, 'check that the stack has working cups-filters and ghostscript, and try without overlays');
    const filters = log.filters.map(({ path }) => basename(path)).join(' → ');
    const text = `${stack.name} prints a test job under ${runtime.name}: ${filters}, ${plural(output.length, 'byte')}`;
    return { ok: true, text };
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    // The message's second line advises to run this command.
    const [why = ''] = messageOf(error).split('\n');
    return failed(why, 'try without overlays, or with another --stack or --runtime');
  }
}
