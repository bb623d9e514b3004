import { createReadStream, createWriteStream, mkdirSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { caseTitle, type CaseName } from '../model/case.js';
import type { RunResults } from '../model/results.js';
import { serverBin, type Stack } from '../stack/stack.js';
import { NameList } from '../suite/name-lists.js';
import { recordResults } from '../suite/record-results.js';
import { TAR_END, tarHeader, tarPadding } from '../system/archives/tar-format.js';
import { throughProgram } from '../system/archives/through-program.js';
import { writeAtomically } from '../system/atomic-write.js';
import { messageOf, SetupError } from '../system/setup-error.js';
import { archiveNames, ARTIFACT, memberStem } from './layout.js';
import { DUMP_FORMAT, MANIFEST_FILE, type Manifest } from './manifest.js';

/** Packs each case's files as soon as it ends, and closes an archive with its last case. */
export class DumpWriter {
  private readonly archiveOfPpd: Map<string, string>;
  private readonly remaining = new Map<string, number>();
  private readonly open = new Map<string, ArchiveWriter>();
  private readonly dumped = new Set<string>();

  constructor(
    private readonly folder: string,
    cases: readonly CaseName[],
  ) {
    this.archiveOfPpd = archiveNames(cases.map(({ ppd }) => ppd));
    for (const archive of cases.map((name) => this.archiveOf(name)))
      this.remaining.set(archive, (this.remaining.get(archive) ?? 0) + 1);
  }

  async add(name: CaseName, artifacts: string): Promise<void> {
    const archive = this.archiveOf(name);
    const files = (await readdir(artifacts)).sort();
    if (files.length > 0) {
      await this.writerOf(archive).add(
        new Map(files.map((file) => [memberStem(name) + file.slice(ARTIFACT.length), join(artifacts, file)])),
      );
      this.dumped.add(caseTitle(name));
    }
    const left = (this.remaining.get(archive) ?? 0) - 1;
    this.remaining.set(archive, left);
    if (left > 0) return;
    await this.open.get(archive)?.close();
    this.open.delete(archive);
  }

  /** Writes the fresh digests and the manifest, which completes the dump. */
  async finish(
    results: RunResults,
    stack: Stack,
    facts: Pick<Manifest, 'installedPpds' | 'baseOptions' | 'ppdGenerator'>,
  ): Promise<void> {
    // A case with a mismatch or a finding still has an output, whose digest the dump needs.
    const printed = results.cases.map((each) =>
      each.reason === 'digest-mismatch' || each.reason === 'check-failed'
        ? { ...each, status: 'passed' as const }
        : each,
    );
    await recordResults(this.folder, { ...results, cases: printed, obsolete: [] }, new NameList());
    const entries = await readdir(this.folder, { recursive: true, withFileTypes: true });
    const manifest = {
      dump: DUMP_FORMAT,
      ...results,
      ...facts,
      installedFilters: stack.files.walk(`${serverBin(stack)}/filter`).map((path) => basename(path)),
      files: entries
        .filter((entry) => entry.isFile())
        .map((entry) => relative(this.folder, join(entry.parentPath, entry.name)))
        .sort(),
      cases: results.cases.map((each) =>
        this.dumped.has(caseTitle(each)) ? { ...each, archive: this.archiveOf(each), stem: memberStem(each) } : each,
      ),
    };
    await writeAtomically(join(this.folder, MANIFEST_FILE), `${JSON.stringify(manifest, undefined, 2)}\n`);
  }

  async closeUnfinished(): Promise<void> {
    await Promise.all([...this.open.values()].map((writer) => writer.abandon()));
  }

  private archiveOf({ ppd, doc }: CaseName): string {
    return `${doc}/${this.archiveOfPpd.get(ppd)}`;
  }

  private writerOf(archive: string): ArchiveWriter {
    const path = join(this.folder, archive);
    mkdirSync(dirname(path), { recursive: true });
    const writer = this.open.get(archive) ?? new ArchiveWriter(path);
    this.open.set(archive, writer);
    return writer;
  }
}

/** The large members are gzipped already, so xz uses its fastest settings. */
const XZ_FLAGS = ['--compress', '--threads=1', '--check=crc32', '--lzma2=preset=0,dict=64KiB,mf=hc3,depth=1'];

/** Streams members into a tar.xz file, without holding them in memory. */
class ArchiveWriter {
  private readonly input = new PassThrough();
  private readonly written: Promise<void>;
  private queue: Promise<void> = Promise.resolve();

  constructor(path: string) {
    this.written = pipeline(throughProgram('xz', XZ_FLAGS, this.input), createWriteStream(path)).catch(
      (error: unknown) => {
        this.input.destroy();
        throw new SetupError(`Cannot write ${path}: ${messageOf(error)}. Free some space, or choose other --outputs.`);
      },
    );
    this.written.catch(() => undefined);
  }

  /** `files` holds the paths on disk by their names inside. */
  add(files: ReadonlyMap<string, string>): Promise<void> {
    return (this.queue = this.queue.then(async () => {
      for (const [name, file] of files) await this.append(name, file);
    }));
  }

  async close(): Promise<void> {
    await this.queue;
    this.input.end(TAR_END);
    await this.written;
  }

  async abandon(): Promise<void> {
    this.input.destroy();
    await this.written.catch(() => undefined);
  }

  private async append(path: string, file: string): Promise<void> {
    const { size, mtime } = await stat(file);
    await this.write(tarHeader({ path, size, mtime, mode: path.endsWith('.sh') ? 0o755 : 0o644, type: 'File' }));
    for await (const chunk of createReadStream(file)) await this.write(chunk as Buffer);
    await this.write(tarPadding(size));
  }

  private async write(chunk: Buffer): Promise<void> {
    const flushed = new Promise((resolve) => this.input.write(chunk, resolve));
    await Promise.race([flushed, this.written]);
  }
}
