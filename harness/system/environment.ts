import { SetupError } from './setup-error.js';

/** Reads a variable that is given in megabytes, and returns bytes. */
export function megabytesFrom(variable: string, otherwise: number): number {
  const text = process.env[variable] || String(otherwise);
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Math.ceil(Number(text) * 2 ** 20);
  throw new SetupError(`${variable} is "${text}". Give a number of megabytes above 0, or unset it.`);
}
