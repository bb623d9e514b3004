import { delimiter, resolve } from 'node:path';
import { isExecutable } from '../../system/programs.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The browser that PPDPROOF_CHROMIUM names or, only if that is unset, the first one on PATH. */
export function findChromium(): string | undefined {
  const chosen = process.env.PPDPROOF_CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return (chosen ? [chosen] : NAMES)
    .flatMap((name) => (name.includes('/') ? [resolve(name)] : folders.map((folder) => resolve(folder, name))))
    .find(isExecutable);
}
