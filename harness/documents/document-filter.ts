import { DOC_TYPES, type DocTypeName } from '../model/doc-types.js';
import { isSidecar } from '../system/file-names.js';
import { plural, printable, shortList } from '../system/text/printable.js';
import { PDF } from './pdf.js';
import { TEXT } from './text.js';
import { recogniseDocument, typeByName } from './types.js';

const SHOWN_NAMES = 5;
const NOUNS = { pdf: 'PDF', ps: 'PostScript', image: 'image', text: 'text', all: 'printable file' };

/** Applies `--doc-types` to the files of one folder or archive, and remembers the printable ones that it leaves out. */
export class DocumentFilter {
  /** By file name, the type that would choose it. */
  private readonly leftOut = new Map<string, DocTypeName>();
  private readonly linkedFromHtml = new Set<string>();
  /** False if the names alone decide. */
  readonly needsContent: boolean;

  constructor(
    private readonly place: string,
    private readonly types: readonly DocTypeName[],
  ) {
    this.needsContent = types.some((name) => name !== 'pdf');
  }

  /** Whether the file is a document. Without its first bytes, the name decides. */
  choose(name: string, head?: Buffer): boolean {
    const type = head ? recogniseDocument(name, head) : typeByName(name);
    // Hidden text is configuration, such as .gitignore, and CUPS has no filter for style sheets.
    if (!type || isSidecar(name) || (type === TEXT && /^\.|\.css$/i.test(name))) return false;
    // `pdf` is the default, and choosing it by content would add cases to existing suites.
    const chosenBy = (type === PDF && typeByName(name) !== PDF ? undefined : type.name) ?? 'all';
    if (this.types.includes(chosenBy) || this.types.includes('all')) return true;
    this.leftOut.set(name, chosenBy);
    return false;
  }

  /** The pictures in an HTML source are printed as part of its PDF, so leaving them out needs no note. */
  noteHtml(html: string): void {
    for (const [, name = ''] of html.matchAll(/(?:\bsrc=|\bhref=|\burl\()["']?([^"')>]+)/g))
      this.linkedFromHtml.add(name);
  }

  describeEmpty(): string {
    const nouns = [...new Set(this.types)].map((name) => NOUNS[name]).join(' or ');
    return `${this.place} holds no ${nouns}. ${this.describeLeftOut() ?? 'Check the path.'}`;
  }

  /** `printed` has the names of the run's documents, which may have been given directly. */
  describeLeftOut(printed: ReadonlyMap<string, string> = new Map()): string | undefined {
    const others = [...this.leftOut].filter(
      ([name]) => !printed.has(name.normalize('NFC')) && !this.linkedFromHtml.has(name),
    );
    if (others.length === 0) return undefined;
    const needed = new Set([...this.types, ...others.map(([, type]) => type)]);
    const value = needed.has('all') ? 'all' : DOC_TYPES.filter((name) => needed.has(name)).join(',');
    const names = shortList(
      others.map(([name]) => printable(name)),
      SHOWN_NAMES,
    );
    return `Left out ${plural(others.length, 'printable file')} of ${this.place}: ${names}. Add with --doc-types ${value}, or doc_types in a control.`;
  }
}
