/** How a printer behaves. With only a name, it accepts every job and never replies. */
export interface Persona {
  readonly name: string;
  /** A description for people. */
  readonly why?: string;
  readonly replies?: readonly Reply[];
  /** Whether it answers PJL's `INFO`, `ECHO` and `USTATUS`. */
  readonly pjl?: boolean;
  /** What it reports through PJL; idle if absent. */
  readonly status?: Status;
  readonly bytesPerSecond?: number;
  /** The printer closes the connection after this many bytes. */
  readonly dropAfterBytes?: number;
  /** Divides the driver's sleeps and time-outs. Used by the harness, not by `FakePrinter`. */
  readonly clockSpeedup?: number;
  /** @deprecated Use `clockSpeedup`. This wins if both are set, so that it can still override a built-in persona. */
  readonly haste?: number;
}

/** In all three texts a character is a byte (Latin-1), and `$1` to `$9` stand for the groups of `when`. */
export interface Reply {
  /** A regular expression. It must end where the query ends, since the rest of the job may not have come yet. */
  readonly when: string;
  readonly send: string;
  /** How many bytes after the query are data, in which no query is looked for. */
  readonly skip?: string;
  readonly why?: string;
}

export interface Status {
  readonly state: 'idle' | 'busy' | 'faulted';
  /** On the display, such as `PAPER OUT`. */
  readonly message?: string;
  /** PJL's status code. */
  readonly code?: number;
}

export function answers(persona: Persona | undefined): persona is Persona {
  return Boolean(persona?.pjl || persona?.replies?.length);
}
