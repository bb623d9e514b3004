import type { Ppd } from '../../ppd/index.js';

const LANGUAGE_CODES = new Map(
  Object.entries({
    chinese: 'zh',
    czech: 'cs',
    danish: 'da',
    dutch: 'nl',
    english: 'en',
    finnish: 'fi',
    french: 'fr',
    german: 'de',
    greek: 'el',
    hungarian: 'hu',
    italian: 'it',
    japanese: 'ja',
    korean: 'ko',
    norwegian: 'no',
    polish: 'pl',
    portuguese: 'pt',
    russian: 'ru',
    'simplified chinese': 'zh_CN',
    slovak: 'sk',
    spanish: 'es',
    swedish: 'sv',
    'traditional chinese': 'zh_TW',
    turkish: 'tr',
  }),
);

/** CUPS stops reading a driver's list at a line whose maker or model is empty, or too long for its buffers. */
const FIELD_BYTES = { name: 127, deviceId: 255 };

/** What a driver program's `list` says of a PPD: a line for each device that it is for. */
export function listLines(uri: string, ppd: Ppd): string[] {
  const name = (...keywords: string[]) =>
    keywords.map((keyword) => field(ppd.value(keyword) ?? '', FIELD_BYTES.name)).find(Boolean) ?? 'Unknown';
  const language = LANGUAGE_CODES.get(name('LanguageVersion').toLowerCase()) ?? 'en';
  const start = `"${uri}" ${language} "${name('Manufacturer')}" "${name('NickName', 'ModelName')}"`;
  const ids = new Set(ppd.all('1284DeviceID').map(({ value }) => field(value, FIELD_BYTES.deviceId)));
  return [...(ids.size > 0 ? ids : [''])].map((id) => `${start} "${id}"`);
}

function field(text: string, maxBytes: number): string {
  const line = text.replace(/["\0-\x20]+/g, ' ').trim();
  return line.slice(0, new TextEncoder().encodeInto(line, new Uint8Array(maxBytes)).read);
}
