import type { ByteReader } from '../../byte-reader.js';
import type { Decoder } from '../../decoder.js';
import type { JobBuilder } from '../../job-builder.js';
import { Invalid, Undecodable } from '../../model.js';
import { COMMAND_EQUIVALENCES, interpreter, type Commands } from '../../readers/command-table.js';
import { escapeBytes } from '../../setting-text.js';
import type { LabelPrinter } from './label-printer.js';

type Model<P> = new (input: ByteReader, job: JobBuilder) => P;

/** The pattern matches from the start of a line. Its groups are passed on, as numbers, with 0 for one that is absent. */
export type LineCommand<P> = [
  pattern: RegExp,
  run: (printer: P, values: number[], text: string) => void,
  form?: { isBitmap?: boolean; mayLackLineEnd?: boolean },
];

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
      if (atLineEnd(input)) {
        job.setting('empty line');
        return endLine(printer);
      }
      const head = input.peek(MAX_LINE).toString('latin1');
      printer.commandStart = input.position;
      for (const [pattern, run, { isBitmap = false, mayLackLineEnd = false } = {}] of commands) {
        const [text, ...groups] = pattern.exec(head) ?? [];
        if (text === undefined) continue;
        const key = /^(?:[A-Za-z-]+|.)/s.exec(text)?.[0] ?? '';
        input.position += text.length;
        run(
          printer,
          groups.map((group) => Number(group ?? 0)),
          text,
        );
        if (mayLackLineEnd && !atLineEnd(input)) job.uses(`use of ${key}`, 'without a line end');
        else endLine(printer, isBitmap);
        if (isBitmap) {
          job.uses(`use of ${key}`);
          printer.account(COMMAND_EQUIVALENCES.rows);
        }
        return printer.endCommand(key);
      }
      throw head.length < MAX_LINE && !head.includes('\n') ? input.cut() : unknownCommand(head, input.position);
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

function atLineEnd(input: ByteReader): boolean {
  return /^\r?\n/.test(input.peek(2).toString('latin1'));
}

/** After any other command than a bitmap, the rest of the line may be a form that is not implemented. */
function endLine({ input, job }: LabelPrinter, isBitmap = false): void {
  const hasReturn = input.peekByte() === 0x0d;
  if (hasReturn) input.position++;
  if (input.byte() !== 0x0a) {
    if (isBitmap) throw new Invalid('a bitmap does not end with its line', input.position - 1);
    throw new Undecodable(`a line should end at byte ${input.position - 1}`);
  }
  job.uses('line end', hasReturn ? 'CR LF' : 'LF');
}
