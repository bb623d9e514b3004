import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SCHEME } from '../../pdl/digest.js';
import { stackFingerprint } from '../../stack/fingerprint.js';
import { describePackageChanges } from '../../stack/packages.js';
import type { Sandbox } from '../../stack/sandbox.js';
import { packageFolder } from '../../system/folders.js';
import { plural } from '../../system/printable.js';
import { parseMessage, PROTOCOL, SETUP, VERSIONS, type Setup } from './protocol.js';

const SHOWN_CHANGES = 6;

export async function setupOf({ stack, runtime }: Sandbox, signal?: AbortSignal): Promise<Setup> {
  const { version } = JSON.parse(readFileSync(join(packageFolder(), 'package.json'), 'utf8')) as { version: string };
  return {
    protocol: PROTOCOL,
    version,
    scheme: SCHEME,
    isolated: runtime.name !== 'none',
    fingerprint: await stackFingerprint(stack, signal),
    stack: stack.name,
    overlays: stack.overlays.length,
    packages: stack.packages,
  };
}

/** Why a worker that is set up as `own` might not give the results that the run would get by itself. */
export function mismatchOf(offer: string, own: Setup): string | undefined {
  const [ours, theirs] = [own, parseMessage(VERSIONS, offer, 'A run')].map(
    ({ version, protocol, scheme }) => `ppdproof ${version} (protocol ${protocol}, digest scheme ${scheme})`,
  );
  if (ours !== theirs) return `it is ${ours}, and the run is of ${theirs}`;
  const asked = parseMessage(SETUP, offer, 'A run');
  if (asked.isolated !== own.isolated)
    return own.isolated ? 'it isolates CUPS, and the run has --runtime none' : 'it has --runtime none, unlike the run';
  if (asked.fingerprint === own.fingerprint) return undefined;
  const changes = describePackageChanges(asked.packages, own.packages);
  const more = changes.length > SHOWN_CHANGES ? ` and ${changes.length - SHOWN_CHANGES} more` : '';
  const how =
    changes.length > 0
      ? `from the run's to the worker's, ${changes.slice(0, SHOWN_CHANGES).join(', ')}${more}`
      : 'the packages are the same, but not all files';
  return `its stack (${stackWords(own)}) differs from the run's (${stackWords(asked)}): ${how}`;
}

function stackWords({ stack, overlays }: Setup): string {
  return overlays > 0 ? `${stack} with ${plural(overlays, 'overlay')}` : stack;
}
