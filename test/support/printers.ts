import { readFileSync } from 'node:fs';
import { TEXT_PDF } from './project.js';

/** A small PPD of our own. `lines` add to it, such as its filter. */
export function ppd(...lines) {
  return `*PPD-Adobe: "4.3"
*FormatVersion: "4.3"
*FileVersion: "1.0"
*LanguageVersion: English
*LanguageEncoding: ISOLatin1
*PCFileName: "TEST.PPD"
*Manufacturer: "Proof"
*Product: "(Test)"
*ModelName: "Proof Test"
*ShortNickName: "Proof Test"
*NickName: "Proof Test"
*PSVersion: "(3010.000) 0"
*LanguageLevel: "3"
*OpenUI *PageSize/Size: PickOne
*OrderDependency: 10 AnySetup *PageSize
*DefaultPageSize: A4
*PageSize A4/A4: "<</PageSize[595 842]/ImagingBBox null>>setpagedevice"
*PageSize A5/A5: "<</PageSize[420 595]/ImagingBBox null>>setpagedevice"
*CloseUI: *PageSize
*OpenUI *PageRegion/Size: PickOne
*OrderDependency: 10 AnySetup *PageRegion
*DefaultPageRegion: A4
*PageRegion A4/A4: "<</PageSize[595 842]/ImagingBBox null>>setpagedevice"
*PageRegion A5/A5: "<</PageSize[420 595]/ImagingBBox null>>setpagedevice"
*CloseUI: *PageRegion
*DefaultImageableArea: A4
*ImageableArea A4/A4: "0 0 595 842"
*ImageableArea A5/A5: "0 0 420 595"
*DefaultPaperDimension: A4
*PaperDimension A4/A4: "595 842"
*PaperDimension A5/A5: "420 595"
${lines.join('\n')}
`;
}

/** `ppds/<name>.ppd` with its driver in `overlay/`: a script that runs after pdftopdf, with its input in a file. */
export function driver(name, script, ...lines) {
  return {
    [`ppds/${name}.ppd`]: ppd(`*cupsFilter: "application/vnd.cups-pdf 0 to-${name.replace(/\W/g, '_')}"`, ...lines),
    [`overlay/usr/lib/cups/filter/to-${name.replace(/\W/g, '_')}`]: `#!/bin/bash\ncat >"$TMPDIR/input"\n${script}\n`,
  };
}

export const DOCUMENT = { 'docs/text.pdf': readFileSync(TEXT_PDF) };
export const PLAIN = ['--ppds', 'ppds', '--docs', 'docs'];
export const OVERLAID = [...PLAIN, '--overlay', 'overlay'];
export const ENOUGH = 'echo "enough bytes to be a print job"';
