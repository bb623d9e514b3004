import { findRenamed } from '../corpus/renamed.js';
import { rowName, type CaseName } from '../model/case.js';
import type { CaseResult } from '../model/results.js';
import type { Sandbox } from '../stack/sandbox.js';
import { findSnapshot } from '../suite/snapshots.js';

/** For a PPD that the stack no longer has: the one that it has for the model in the snapshot, under another name. */
export async function findSuccessor(
  name: CaseName,
  { folder, digest }: { folder: string; digest: string },
  sandbox: Sandbox,
  signal: AbortSignal,
): Promise<{ name: string; file: string } | undefined> {
  const snapshot = await findSnapshot(folder, rowName(name), digest);
  return 'problem' in snapshot ? undefined : findRenamed(name.ppd, snapshot.model, sandbox, signal);
}

/** The case fails even if the other PPD prints the same bytes, since the suite names a PPD that is gone. */
export function withSuccessor(result: CaseResult, successor: string): CaseResult {
  const note = `the PPD is now called ${successor}`;
  if (result.change) return { ...result, change: { ...result.change, words: [...result.change.words, note] } };
  if (result.status !== 'passed') return { ...result, message: `${result.message}; ${note}` };
  const message = `${note}, and prints the same bytes; give the suite the new name, and record it with -u`;
  return { ...result, status: 'failed', reason: 'invalid-ppd', message };
}
