export { activeFilters } from './filters.js';
export type * from './model.js';
export { choicesByText, findChoice } from './options.js';
export { paperNamed, paperOfSize } from './papers.js';
export { parsePpd, type IncludedFile, type ParseOptions } from './parse.js';
export type { Ppd } from './ppd.js';
export { customParameters, type CustomParameter, type CustomValues } from './custom.js';
export { SECTIONS, type Section } from './emit.js';
export { Marks, type Mark, type MarkResult } from './marks.js';
