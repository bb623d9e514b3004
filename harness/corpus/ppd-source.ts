/** Far above any real PPD (Debian's largest has 1.3 MB), and low enough to hold in memory. */
export const MAX_PPD_BYTES = 32 * 2 ** 20;
export const ARCHIVE_LIMITS = { memberBytes: MAX_PPD_BYTES, totalBytes: 8 * 2 ** 30 };

export const PPD_NAME = /\.ppd(\.gz)?$/i;

export interface Member {
  /** Unique within the source, such as its path there. */
  id: string;
  /** The PPD's name in a run, unless another PPD has the same name. */
  name: string;
}

export interface PpdSource {
  /** For messages, and to tell apart PPDs of one name. */
  origin: string;
  /** All of its members' names start with this, so a search for other names need not open it. */
  prefix: string;
  list(): Promise<Member[]>;
  /** Writes members to disk, if they are not there yet, and returns their paths by id. */
  fetch(members: Member[]): Promise<Map<string, string>>;
}

/** `<prefix><stem>.ppd.gz`, for a PPD that is no file of the user's and so has no name of its own. */
export function generatedName(prefix: string, id: string): string {
  const stem = /^[^/]+:\/\/([^/]+)/.exec(id)?.[1] ?? id.slice(id.lastIndexOf('/') + 1).replace(PPD_NAME, '');
  return `${prefix}${stem.replace(/[^\p{L}\p{N}_.+-]/gu, '_')}.ppd.gz`;
}

/** "foomatic-" for the driver foomatic-db-compressed-ppds, "gutenprint-" for gutenprint.5.3, "hpcups-" for hpcups.drv. */
export function prefixFor(path: string): string {
  const name = path.slice(path.lastIndexOf('/') + 1).replace(/-db.*|-ppds|(\.\d+)+$|\.drv$/gi, '');
  return `${name.replace(/[^\p{L}\p{N}_.+-]/gu, '_')}-`;
}
