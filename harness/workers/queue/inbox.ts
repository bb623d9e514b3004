import { appendFile, chmod, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { OverlayUse } from '../../stack/overlay-use.js';
import { hashOfFile } from '../../system/content-hash.js';
import { removeFolder, type Scratch } from '../../system/scratch.js';
import { SetupError } from '../../system/setup-error.js';
import { caseTitle, type CaseName } from '../../model/case.js';
import type { CaseResult } from '../../model/results.js';
import { MESSAGE, parseMessage, type Folders, type Message } from './protocol.js';

interface Awaited {
  title: string;
  folders: Folders;
  /** A folder for each attempt that has sent something. */
  attempts: Map<string, string>;
  resolve(result: CaseResult): void;
}

/** The coordinator's end of `sendResult`. The first attempt to arrive whole settles a case; all others are thrown away. */
export class Inbox {
  private readonly awaited = new Map<string, Awaited>();

  constructor(
    private readonly scratch: Scratch,
    private readonly overlayUse?: OverlayUse,
  ) {}

  /** Settles once `folders` are filled. */
  expect(job: string, name: CaseName, folders: Folders): Promise<CaseResult> {
    return new Promise((resolve) =>
      this.awaited.set(job, { title: caseTitle(name), folders, attempts: new Map(), resolve }),
    );
  }

  /** One at a time, in the order in which they were posted. */
  async read(bytes: Buffer): Promise<void> {
    const end = bytes.indexOf('\n');
    const message = parseMessage(MESSAGE, bytes.toString('utf8', 0, end), "A worker's answer");
    const awaited = this.awaited.get(message.job);
    if (!awaited) return;
    if (message.type === 'chunk')
      return appendFile(await this.draft(awaited, message, message), bytes.subarray(end + 1));

    const damaged = (what: string) =>
      new SetupError(`${awaited.title}: ${what}. Check that Redis evicts no keys, and who writes to it.`);
    if (caseTitle(message.result) !== awaited.title) throw damaged('a worker sent the result of another case');
    for (const file of message.files) {
      const [draft, folder] = [await this.draft(awaited, message, file), awaited.folders[file.folder]];
      // An empty file has no chunks.
      await appendFile(draft, '');
      if (!folder || (await hashOfFile(draft)) !== file.hash)
        throw damaged(`${file.name} did not arrive as it was sent`);
      await chmod(draft, file.mode);
      await rename(draft, join(folder, file.name));
    }
    this.awaited.delete(message.job);
    await Promise.all([...awaited.attempts.values()].map(removeFolder));
    this.overlayUse?.addReport(message.overlayUse);
    awaited.resolve(message.result);
  }

  private async draft({ attempts }: Awaited, { attempt }: Message, file: { folder: string; name: string }) {
    const place = attempts.get(attempt) ?? (await this.scratch.folder('attempt'));
    attempts.set(attempt, place);
    return join(place, `${file.folder}-${file.name}`);
  }
}
