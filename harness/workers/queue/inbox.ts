import { appendFile, chmod, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { OverlayUse } from '../../stack/overlay-use.js';
import { hashOfFile } from '../../system/content-hash.js';
import { removeFolder, type Scratch } from '../../system/scratch.js';
import { SetupError } from '../../system/setup-error.js';
import { caseTitle, type CaseName } from '../../model/case.js';
import type { CaseOutcome } from '../../model/results.js';
import { MESSAGE, parseMessage, type Folders, type WorkerMessage } from './protocol.js';

interface PendingCase {
  title: string;
  folders: Folders;
  /** A folder for each attempt that has sent something. */
  attempts: Map<string, string>;
  resolve(result: CaseOutcome): void;
}

/** Receives what `sendResult` sends. The first complete attempt at a case wins, and the others are dropped. */
export class Inbox {
  private readonly pending = new Map<string, PendingCase>();

  constructor(
    private readonly scratch: Scratch,
    private readonly overlayUse?: OverlayUse,
  ) {}

  /** Resolves once `folders` are filled. */
  expect(job: string, name: CaseName, folders: Folders): Promise<CaseOutcome> {
    return new Promise((resolve) =>
      this.pending.set(job, { title: caseTitle(name), folders, attempts: new Map(), resolve }),
    );
  }

  /** Handles one message. Call it for one at a time, in the order in which they were sent. */
  async read(bytes: Buffer): Promise<void> {
    const end = bytes.indexOf('\n');
    const message = parseMessage(MESSAGE, bytes.toString('utf8', 0, end), "A worker's answer");
    const pending = this.pending.get(message.job);
    if (!pending) return;
    if (message.type === 'chunk')
      return appendFile(await this.draft(pending, message, message), bytes.subarray(end + 1));

    const damaged = (what: string) =>
      new SetupError(`${pending.title}: ${what}. Check that Redis evicts no keys, and who writes to it.`);
    if (caseTitle(message.result) !== pending.title) throw damaged('a worker sent the result of another case');
    for (const file of message.files) {
      const [draft, folder] = [await this.draft(pending, message, file), pending.folders[file.folder]];
      // An empty file has no chunks.
      await appendFile(draft, '');
      if (!folder || (await hashOfFile(draft)) !== file.hash)
        throw damaged(`${file.name} did not arrive as it was sent`);
      await chmod(draft, file.mode);
      await rename(draft, join(folder, file.name));
    }
    this.pending.delete(message.job);
    await Promise.all([...pending.attempts.values()].map(removeFolder));
    this.overlayUse?.addReport(message.overlayUse);
    pending.resolve(message.result);
  }

  private async draft({ attempts }: PendingCase, { attempt }: WorkerMessage, file: { folder: string; name: string }) {
    const attemptFolder = attempts.get(attempt) ?? (await this.scratch.folder('attempt'));
    attempts.set(attempt, attemptFolder);
    return join(attemptFolder, `${file.folder}-${file.name}`);
  }
}
