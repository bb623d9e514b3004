export interface Place {
  /** The name given to `parsePpd`, or that of an included file. */
  file: string;
  line: number;
}

/** `*Keyword Option/Translation: Value`. A part that is absent is empty. */
export interface Statement extends Place {
  keyword: string;
  option: string;
  translation: string;
  /** As text, without its quotes, and with LF for every line end. */
  value: string;
  /** The value as the file has it, one character a byte. */
  raw: string;
  /** The translation that follows a quoted value. */
  valueTranslation: string;
}

export interface Problem extends Place {
  /** An error means that information in the file was lost; a warning does not. */
  severity: 'error' | 'warning';
  message: string;
}

export type Report = (place: Place, severity: Problem['severity'], message: string) => void;

export type OrderSection = 'JCLSetup' | 'ExitServer' | 'Prolog' | 'DocumentSetup' | 'PageSetup' | 'AnySetup';

export interface Choice {
  name: string;
  text: string;
  /** What is sent to the printer, one character a byte. */
  code: string;
}

export interface Option extends Place {
  keyword: string;
  text: string;
  type: 'PickOne' | 'PickMany' | 'Boolean';
  /** In file order. `Custom` takes parameters; a plain choice of that name becomes `_Custom`, as in CUPS. */
  choices: Choice[];
  /** As the file gives it, so it may name no choice. */
  defaultChoice: string;
  group: string;
  subgroup: string;
  /** Describes installed hardware, and is not a job setting. */
  installable: boolean;
  section: OrderSection;
  order: number;
}

export interface Group {
  name: string;
  text: string;
  options: Option[];
  subgroups: Group[];
}

/** Choices that must not all hold at once. An empty choice means any but None, Off and False. */
export interface Constraint extends Place {
  terms: { option: string; choice: string }[];
  /** The name of its `*cupsUIResolver`, or empty. */
  resolver: string;
}

export interface Filter extends Place {
  keyword: 'cupsFilter' | 'cupsFilter2' | 'cupsPreFilter';
  source: string;
  /** Only `*cupsFilter2` names one. */
  destination?: string;
  cost: number;
  /** `-` passes the data on unchanged. */
  program: string;
}

/** In points. `imageable` is left, bottom, right, top. */
export interface Paper {
  name: string;
  text: string;
  width: number;
  height: number;
  imageable?: [number, number, number, number];
}

/** In points. `margins` are left, bottom, right, top. */
export interface CustomPaperRange {
  minWidth: number;
  maxWidth: number;
  minHeight: number;
  maxHeight: number;
  margins: [number, number, number, number];
}

export type CustomValues = ReadonlyMap<string, number | string>;

export interface Mark {
  option: Option;
  choice: Choice;
  /** The parameters of a `Custom` choice. */
  values: CustomValues;
}

export interface StatementTable {
  all(keyword: string): readonly Statement[];
  value(keyword: string, option?: string): string | undefined;
}
