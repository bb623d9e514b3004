import { POINTS_PER_MM } from '../system/pwg-media.js';
import type { Ppd } from './ppd.js';
import type { CustomValues } from './model.js';

/** A `*ParamCustom…` statement. For text, `min` and `max` limit its length. */
export interface CustomParameter {
  name: string;
  /** From 1: its place on the PostScript stack, or the N of `\N` in JCL. */
  position: number;
  type: string;
  min: number;
  max: number;
}

const TEXT_TYPES = ['string', 'password', 'passcode'];
/** Points in each unit that a custom size may be given in. */
export const POINTS_PER_UNIT = new Map(
  Object.entries({ '': 1, pt: 1, in: 72, ft: 864, mm: POINTS_PER_MM, cm: 72 / 2.54, m: 72 / 0.0254 }),
);

export function customParameters(ppd: Ppd, keyword: string): CustomParameter[] {
  return ppd.all(`ParamCustom${keyword}`).map(({ option, value }) => {
    const [position, type = '', min, max] = value.trim().split(/\s+/);
    return { name: option, position: Number(position), type, min: Number(min), max: Number(max) };
  });
}

/** The values in `Custom.VALUE` or `{Name=VALUE …}`, or what is wrong with them. */
export function readCustomValues(ppd: Ppd, keyword: string, text: string): CustomValues | string {
  const parameters = customParameters(ppd, keyword);
  const given = text.startsWith('{')
    ? [...text.slice(1).matchAll(/([^\s=]+)=(?:"([^"]*)"|([^\s}]*))/g)].map((m) => [m[1], m[2] ?? m[3]])
    : [[parameters[0]?.name, text.slice('Custom.'.length)]];
  const values = new Map<string, number | string>();
  for (const [name = '', word = ''] of given) {
    const parameter = parameters.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (!parameter) return `${keyword} has no custom parameter ${name}`.trim();
    const { type, min, max } = parameter;
    const isText = TEXT_TYPES.includes(type);
    const size = isText ? Buffer.byteLength(word) : type === 'points' ? toPoints(word) : Number(word || NaN);
    if (!(size >= min && size <= max) || (type === 'int' && !Number.isInteger(size))) {
      return `${parameter.name} takes ${min} to ${max} (${isText ? 'characters' : type}), not "${word}"`;
    }
    values.set(parameter.name, isText ? word : size);
  }
  return values;
}

/** The width and height in `Custom.WxH`, with an optional unit, or what is wrong with them. */
export function readCustomSize({ customPaper }: Ppd, text: string): CustomValues | string {
  const [, across, down, unit = ''] = /^custom\.([\d.]+)x([\d.]+)([a-z]*)$/i.exec(text) ?? [];
  const [width, height] = [toPoints(`${across}${unit}`), toPoints(`${down}${unit}`)];
  if (!customPaper || Number.isNaN(width + height)) return 'a custom size has the form Custom.100x150mm';
  const { minWidth, maxWidth, minHeight, maxHeight } = customPaper;
  // PPDs round their limits to whole points.
  if (width <= minWidth - 1 || width >= maxWidth + 1 || height <= minHeight - 1 || height >= maxHeight + 1) {
    return `a custom size must be from ${minWidth}x${minHeight} to ${maxWidth}x${maxHeight} points`;
  }
  return new Map(Object.entries({ Width: width, Height: height }));
}

/** The value of each parameter, by position. One that was not given is empty or zero. */
export function customOperands(ppd: Ppd, keyword: string, values: CustomValues): Map<number, number | string> {
  const parameters = customParameters(ppd, keyword).sort((a, b) => a.position - b.position);
  return new Map(
    parameters.map(({ name, position, type, min, max }) => {
      // Orientation 1 feeds the short edge first.
      const upright = keyword === 'PageSize' && name === 'Orientation' ? Math.max(min, Math.min(1, max)) : 0;
      return [position, values.get(name) ?? (TEXT_TYPES.includes(type) ? '' : upright)];
    }),
  );
}

function toPoints(text: string): number {
  const [, number, unit = ''] = /^(-?[\d.]+)([a-z]*)$/i.exec(text) ?? [];
  return Number(number) * (POINTS_PER_UNIT.get(unit.toLowerCase()) ?? NaN);
}
