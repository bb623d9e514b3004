import type { WriteStream } from 'node:tty';
import { caseTitle, type CaseName, type CaseState } from '../model/case.js';
import { printable } from '../system/text/printable.js';
import { duration } from './phrases.js';

const BAR = 24;
const FRAME_MS = 100;
const CLEAR_LINE = '\r\x1b[2K';

/** One line at the foot of a terminal: the bar, the states of the cases, the time left and the oldest running case. */
export class ProgressBar {
  private readonly started = performance.now();
  private readonly printing = new Set<CaseName>();
  private readonly timer = setInterval(() => this.draw(), FRAME_MS).unref();
  private done = 0;
  failed = 0;

  constructor(
    private readonly terminal: WriteStream,
    private readonly total: number,
  ) {}

  update(name: CaseName, state: CaseState): void {
    if (state === 'printing') this.printing.add(name);
    else this.printing.delete(name);
    if (state === 'done') this.done++;
  }

  /** Clears the line for other output; the next frame draws the bar again. */
  clear(): void {
    this.terminal.write(CLEAR_LINE);
  }

  stop(): void {
    clearInterval(this.timer);
    this.clear();
  }

  private draw(): void {
    const { done, total, failed, printing } = this;
    const filled = Math.floor((BAR * done) / Math.max(1, total));
    const left = ((performance.now() - this.started) / 1000 / done) * (total - done);
    const [oldest] = printing;
    const parts = [
      `${'█'.repeat(filled)}${'░'.repeat(BAR - filled)} ${done}/${total} done`,
      done > 0 && `${duration(left)} left`,
      failed > 0 && `${failed} failed`,
      `${total - done - printing.size} queued`,
      oldest && `${printing.size} printing: ${printable(caseTitle(oldest))}`,
    ];
    const line = parts.filter(Boolean).join(' · ');
    this.terminal.write(CLEAR_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  }
}
