import { SCHEME } from '../../digest/digest.js';
import { stackFingerprint } from '../../stack/fingerprint.js';
import { describePackageChanges } from '../../stack/packages.js';
import type { Sandbox } from '../../stack/sandbox.js';
import { packageVersion } from '../../system/folders.js';
import { plural, shortList } from '../../system/text/printable.js';
import { parseMessage, PROTOCOL, SETUP, VERSIONS, type MachineSetup } from './protocol.js';

const SHOWN_CHANGES = 6;

export async function setupOf({ stack, runtime }: Sandbox, signal?: AbortSignal): Promise<MachineSetup> {
  return {
    protocol: PROTOCOL,
    version: packageVersion(),
    scheme: SCHEME,
    isolated: runtime.name !== 'none',
    fingerprint: await stackFingerprint(stack, signal),
    stack: stack.name,
    overlays: stack.overlays.length,
    packages: stack.packages,
  };
}

/** Why a worker that is set up as `own` might not give the results that the run would get by itself. */
export function mismatchOf(offer: string, own: MachineSetup): string | undefined {
  const [ours, theirs] = [own, parseMessage(VERSIONS, offer, 'A run')].map(
    ({ version, protocol, scheme }) => `ppdproof ${version} (protocol ${protocol}, digest scheme ${scheme})`,
  );
  if (ours !== theirs) return `it is ${ours}, and the run is of ${theirs}`;
  const required = parseMessage(SETUP, offer, 'A run');
  if (required.isolated !== own.isolated)
    return own.isolated ? 'it isolates CUPS, and the run has --runtime none' : 'it has --runtime none, unlike the run';
  if (required.fingerprint === own.fingerprint) return undefined;
  const changes = describePackageChanges(required.packages, own.packages);
  const how =
    changes.length > 0
      ? `from the run's to the worker's, ${shortList(changes, SHOWN_CHANGES)}`
      : 'the packages are the same, but not all files';
  return `its stack (${stackText(own)}) differs from the run's (${stackText(required)}): ${how}`;
}

function stackText({ stack, overlays }: MachineSetup): string {
  return overlays > 0 ? `${stack} with ${plural(overlays, 'overlay')}` : stack;
}
