import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Undecodable } from '../../model.js';
import { interpreter, type Commands } from '../../readers/command-table.js';
import { escapeBytes } from '../../setting-text.js';
import type { LabelPrinter } from './label-printer.js';

type Model<P> = new (input: ByteReader, job: JobBuilder) => P;

/** The pattern matches from the start of a line. Its groups are passed on, as numbers, with 0 for one that is absent. */
export type LineCommand<P> = [pattern: RegExp, run: (printer: P, values: number[], text: string) => void];

const MAX_LINE = 256;

/** Decodes a language of control codes and escape sequences. */
export function binaryCommands<P extends LabelPrinter>(
  Printer: Model<P>,
  commands: Commands<P>,
  atEnd?: (printer: P) => void,
): Decoder['decode'] {
  const start = interpreter(Printer, commands);
  return (input, job) => {
    const { printer, step } = start(input, job);
    printer.run(step, () => atEnd?.(printer));
  };
}

/** Decodes a language with a command on each line. The first pattern that matches wins. */
export function lineCommands<P extends LabelPrinter>(
  Printer: Model<P>,
  commands: LineCommand<P>[],
  atEnd?: (printer: P) => void,
): Decoder['decode'] {
  return (input, job) => {
    const printer = new Printer(input, job);
    const step = () => {
      if (/^\r?\n/.test(input.peek(2).toString('latin1'))) {
        job.setting('empty line');
        return endLine(printer);
      }
      const head = input.peek(MAX_LINE).toString('latin1');
      for (const [pattern, run] of commands) {
        const [text, ...groups] = pattern.exec(head) ?? [];
        if (text === undefined) continue;
        input.position += text.length;
        run(
          printer,
          groups.map((group) => Number(group ?? 0)),
          text,
        );
        return endLine(printer);
      }
      throw unknownCommand(head, input.position);
    };
    printer.run(step, () => atEnd?.(printer));
  };
}

/** A line that is recorded under its first word. `effect` applies it to the picture. */
export function lineSetting<P extends LabelPrinter>(
  pattern: RegExp,
  meaning?: string,
  effect?: (printer: P, values: number[]) => void,
): LineCommand<P> {
  return [
    pattern,
    (printer, values, text) => {
      const [, name = '', value] = /^((?:SET )?[A-Za-z-]+|.) ?(.*)$/s.exec(text) ?? [];
      printer.job.setting(meaning ? `${name} (${meaning})` : name, value);
      effect?.(printer, values);
    },
  ];
}

/** The command for NUL. */
export function padding({ input, job }: LabelPrinter): void {
  job.setting('padding', 1 + input.skipAll(0));
}

export function unknownCommand(text: string, position: number): Undecodable {
  const shown = escapeBytes(/^.[!-~]{0,11}/s.exec(text)?.[0] ?? '');
  return new Undecodable(`"${shown}" at byte ${position} is text, a barcode or an unknown command`);
}

function endLine({ input, job }: LabelPrinter): void {
  const hasReturn = input.peekByte() === 0x0d;
  if (hasReturn) input.position++;
  if (input.byte() !== 0x0a) throw new Undecodable(`a line should end at byte ${input.position - 1}`);
  job.uses('line end', hasReturn ? 'CR LF' : 'LF');
}
