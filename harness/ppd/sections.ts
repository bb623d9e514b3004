import type { OrderSection } from './model.js';

/** The parts of a job, in the order in which they are sent. */
export const SECTIONS = ['JCL', 'ExitServer', 'Prolog', 'DocumentSetup', 'PageSetup'] as const;
export type Section = (typeof SECTIONS)[number];

export const ORDER_SECTIONS: Record<Section, OrderSection[]> = {
  JCL: ['JCLSetup'],
  ExitServer: ['ExitServer'],
  Prolog: ['Prolog'],
  DocumentSetup: ['DocumentSetup', 'AnySetup'],
  PageSetup: ['PageSetup', 'AnySetup'],
};

/** Reads `ORDER SECTION *Keyword [Option]`. An unknown section is AnySetup, as in CUPS. */
export function readOrder(value: string): { order: number; section: OrderSection; target: string } | undefined {
  const [, order = '', name, target] = /^([-+]?[\d.]*)\s*([^\s\d.]\S*)\s+(\S.*)/.exec(value) ?? [];
  if (target === undefined) return undefined;
  const known = Object.values(ORDER_SECTIONS).flat();
  const section = known.find((each) => each === name) ?? 'AnySetup';
  return { order: parseFloat(order) || 0, section, target: target.trim().replace(/\s+/g, ' ') };
}
