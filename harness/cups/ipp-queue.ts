import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { FakePrinter, type Job } from '../../fake-printer/index.js';
import { PREFIX, writeCapture, type Line } from '../decode/ipp-capture.js';
import { decodeText } from '../decode/setting-text.js';
import { ippUri } from './pinning.js';
import type { QueueKind } from './queue-kind.js';

/** Comments, and lines that only say which version generated the PPD. */
const NOT_A_SETTING = /^\*(%|End\s*$|FileVersion:|cupsVersion:)/;
const NICKNAME_VERSION = /(?<=^\*NickName:.*),? (?:cups-filters )?\d+\.\d[\w.]*(?="$)/;

/** A driverless queue. `model` gives the argument of `lpadmin -m`. */
export function ippQueue(model: (uri: string) => string): QueueKind {
  return {
    input: 'printer.ipp',
    generatesPpd: true,
    lpadminArguments: (_, socket) => ['-v', `${ippUri(socket)}?contimeout=1`, '-m', model(ippUri(socket))],
    async startPrinter(options, { printerFile, onRefusal }) {
      const printer = await FakePrinter.start({ ...options, attributes: await readFile(printerFile) });
      // A refused query does not fail the job. CUPS 2.4.10 sends one with no printer-uri for each new queue.
      printer.on('refusal', (why, operation) => !operation?.startsWith('Get-') && onRefusal(why));
      return {
        async capture() {
          await printer.idle();
          return printer.jobs;
        },
        async writeOutput(jobs, ppd) {
          const file = join(options.directory, 'capture');
          const linesOf = (job: Job) => [...(job === jobs[0] ? ppdLines(ppd) : []), ...attributeLines(job)];
          await writeCapture(
            file,
            jobs.map((job) => ({ ...job, lines: linesOf(job) })),
          );
          return file;
        },
        close: () => printer.close(),
      };
    },
  };
}

/** The PPD is part of the output, because the jobs alone would not show that it has lost a choice. */
function ppdLines(ppd: Buffer): Line[] {
  const statements = decodeText(ppd.toString('latin1')).split(/\r?\n(?=\*)/);
  return statements
    .filter((statement) => !NOT_A_SETTING.test(statement))
    .map((statement) => {
      const [, name = '', value = ''] =
        /^([^:]*):?\s*(.*)$/s.exec(statement.trim().replace(NICKNAME_VERSION, '')) ?? [];
      return { name: PREFIX.ppd + name, value };
    });
}

function attributeLines({ attributes = [] }: Job): Line[] {
  return attributes.map(({ name, syntax, values }) => ({
    name: `${PREFIX.attribute}${name} (${syntax})`,
    value: values.map((value) => (value.includes(',') ? `"${value}"` : value)).join(),
  }));
}
