import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { withViewer } from '../decode/viewer.js';
import { digestFile, schemeOfDigest } from '../digest/digest.js';
import { diffFiles } from '../explain/diff-files.js';
import { changedPages, firstPages } from '../explain/evidence.js';
import { changeSince, diffSnapshots, hasSameRaster } from '../explain/from-snapshot.js';
import { toChange } from '../explain/to-change.js';
import { rowName } from '../model/case.js';
import type { CaseOutcome, CaseResult } from '../model/results.js';
import type { Snapshot } from '../model/snapshot.js';
import { CASE_FILES, type CaseTask } from '../model/task.js';
import type { Context } from '../plan/context.js';
import { toolsForCase } from '../stack/decode-tools.js';
import type { Sandbox } from '../stack/sandbox.js';
import { hasKeptOutput, OUTPUTS_FOLDER, unpackKeptOutput } from '../suite/kept-outputs.js';
import { findSnapshot } from '../suite/snapshots.js';

export interface Recorded {
  /** The digests folder, and the digest in it. */
  folder: string;
  digest: string;
  /** The stack's packages are not those that the digest was recorded with. */
  isOtherStack: boolean;
}

/**
 * For a case that did not pass: explains a mismatch with what was `recorded`, and sends the log and the pictures to the
 * report. `filesFolder` is the folder with the case's files, if either needs them.
 */
export function explainResult(
  { snapshot, ...result }: CaseOutcome,
  {
    recorded,
    filesFolder,
    sandbox,
    task,
  }: { recorded?: Recorded; filesFolder?: string; sandbox: Sandbox; task: CaseTask },
  { signal, note, onEvidence }: Context,
): Promise<CaseResult> {
  const tools = toolsForCase(sandbox, task, signal);
  return withViewer(sandbox.scratch, tools, async (view) => {
    const output = filesFolder && (await outputWith(join(filesFolder, CASE_FILES.output), result.digest));
    const old = recorded && (await findSnapshot(recorded.folder, rowName(result), recorded.digest));
    const kept = old && filesFolder && output && (await unpackOld(recorded, join(filesFolder, 'before'), note));
    const isSameRaster = () =>
      Promise.resolve(Boolean(old && snapshot && !('problem' in old) && hasSameRaster(old, snapshot)));
    const drawn =
      kept && (await isOwnOutput(kept, recorded.digest, old))
        ? await diffFiles(kept, output, view, isSameRaster)
        : undefined;
    if (onEvidence && filesFolder && existsSync(join(filesFolder, CASE_FILES.log))) {
      const changed = drawn ? changedPages(drawn) : [];
      const pages = changed.length > 0 || !output ? changed : firstPages(await view(output));
      await onEvidence({ case: result, logFiles: { after: join(filesFolder, CASE_FILES.log) }, pages });
    }
    if (!old) return result;

    if (snapshot && !('problem' in old)) {
      const difference = drawn ?? diffSnapshots(old, snapshot, recorded.isOtherStack);
      return { ...result, change: changeSince(old, snapshot, difference, recorded.isOtherStack) };
    }
    const problem = 'problem' in old ? old.problem : 'no snapshot could be taken of it';
    if (!drawn) return { ...result, unexplained: problem };
    const words = [...drawn.words, `the stage is not known, since ${problem}`];
    return { ...result, change: toChange({ ...drawn, words }) };
  });
}

/** With `--repeat`, the file is that of the last capture, which may not be the one that the result shows. */
async function outputWith(file: string, digest: string | undefined): Promise<string | undefined> {
  const isRight = digest && existsSync(file) && (await digestFile(file, schemeOfDigest(digest))).digest === digest;
  return isRight ? file : undefined;
}

/** An MD5 digest leaves out settings, so the output that is kept under it may be that of another case. */
async function isOwnOutput(file: string, digest: string, old: Snapshot | { problem: string }): Promise<boolean> {
  if (schemeOfDigest(digest) === 'xxh64') return true;
  return !('problem' in old) && old.stages.at(-1)?.digest === (await digestFile(file)).digest;
}

async function unpackOld(
  { folder, digest }: Recorded,
  target: string,
  note: Context['note'],
): Promise<string | undefined> {
  if (!hasKeptOutput(folder, digest)) return undefined;
  if (await unpackKeptOutput(folder, digest, target)) return target;
  note(
    `${join(folder, OUTPUTS_FOLDER, digest)}.gz is damaged, so only the snapshot is used. Restore it, or run -u on the build that you trust.`,
  );
  return undefined;
}
