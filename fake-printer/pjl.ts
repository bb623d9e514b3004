import type { Persona, Status } from './persona.js';

/** A whole line: the command, and what follows it. */
export const PJL_LINE = /@PJL[ \t]+(ECHO|INFO|USTATUSOFF|USTATUS|JOB|EOJ)\b([^\r\n]{0,512})\r?\n/gi;

const DEFAULT_STATUS = {
  idle: { code: 10001, message: 'READY' },
  busy: { code: 10023, message: 'PROCESSING JOB' },
  faulted: { code: 40000, message: 'ERROR' },
};

export class PjlSession {
  readonly #name: string;
  readonly #status: Status;
  #reportsJobs = false;

  constructor({ name, status = { state: 'idle' } }: Persona) {
    this.#name = name;
    this.#status = status;
  }

  /** Returns an empty string if the command has no reply. */
  answer(command: string, rest: string): string {
    switch (command.toUpperCase()) {
      case 'ECHO':
        return message(`ECHO${rest}`);
      case 'INFO':
        return this.#info(rest.trim().toUpperCase());
      case 'USTATUS':
        return this.#subscribe(rest.replace(/\s/g, '').toUpperCase());
      case 'JOB':
        return this.#reportJob('START', rest);
      case 'EOJ':
        return this.#reportJob('END', rest);
      default:
        this.#reportsJobs = false;
        return '';
    }
  }

  #info(category: string): string {
    if (category === 'STATUS') return message('INFO STATUS', ...this.#statusLines());
    return message(`INFO ${category}`, category === 'ID' ? `"${this.#name}"` : '"?"');
  }

  // The status never changes, so it is reported once, on subscription.
  #subscribe(setting: string): string {
    if (setting.startsWith('JOB=')) this.#reportsJobs = setting === 'JOB=ON';
    if (/^TIMED=0*[1-9]/.test(setting)) return message('USTATUS TIMED', ...this.#statusLines());
    const mustReport = /^DEVICE=(ON|VERBOSE)$/.test(setting) && this.#status.state !== 'idle';
    return mustReport ? message('USTATUS DEVICE', ...this.#statusLines()) : '';
  }

  #reportJob(event: 'START' | 'END', rest: string): string {
    if (!this.#reportsJobs || (event === 'END' && this.#status.state === 'faulted')) return '';
    const name = /\bNAME\s*=\s*("[^"]*")/i.exec(rest)?.[1];
    return message('USTATUS JOB', event, ...(name ? [`NAME=${name}`] : []));
  }

  #statusLines(): string[] {
    const { state, code = DEFAULT_STATUS[state].code, message = DEFAULT_STATUS[state].message } = this.#status;
    return [`CODE=${code}`, `DISPLAY="${message}"`, `ONLINE=${state === 'faulted' ? 'FALSE' : 'TRUE'}`];
  }
}

function message(...lines: string[]): string {
  return `@PJL ${lines.join('\r\n')}\r\n\f`;
}
