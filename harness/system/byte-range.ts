/** Offsets in a file. `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}
