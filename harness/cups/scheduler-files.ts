import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { IDENTITY } from '../stack/identity.js';
import type { ContainerPaths } from '../stack/runtimes/runtime.js';
import type { Workspace } from '../stack/workspace.js';
import type { Stack } from '../stack/stack.js';
import { pinnedEnvironment } from './pinning.js';

/** In the inputs; a container starts by copying it to its ServerRoot. */
export const SERVER_ROOT_SEED = 'etc';

/** The state and settings of the stack's own scheduler and clients, which ours must not inherit. */
const NOT_INHERITED = /^(cupsd|cups-files|printers|classes|subscriptions|client)\.conf|^lpoptions$/;

export function schedulerSocket(paths: ContainerPaths): string {
  return `${paths.temporary}/cups.sock`;
}

/** Without these paths, cupsd exits at once and logs the reason only to the system journal. */
export function schedulerFolders({ temporary }: ContainerPaths): string[] {
  return ['state', 'cache', 'spool/tmp'].map((name) => `${temporary}/${name}`);
}

export function writeSchedulerFiles(stack: Stack, workspace: Workspace): void {
  const seed = writeServerRootSeed(stack, workspace);
  writeFileSync(join(seed, 'cupsd.conf'), schedulerSettings(workspace.paths));
  writeFileSync(join(seed, 'cups-files.conf'), fileSettings(stack, workspace.paths));
}

export function writeServerRootSeed(stack: Stack, workspace: Workspace): string {
  const seed = join(workspace.inputs, SERVER_ROOT_SEED);
  mkdirSync(seed, { recursive: true });
  for (const [name, source] of serverRootSeed(stack)) copyFileSync(source, join(seed, name));
  return seed;
}

/** The host paths of the stack's files in /etc/cups, by name. They include MIME rules and drivers' settings. */
export function serverRootSeed({ files }: Stack): Map<string, string> {
  return new Map(
    files.list('/etc/cups').flatMap((path) => {
      const source = !NOT_INHERITED.test(basename(path)) && files.stat(path)?.isFile() && files.locate(path);
      return source ? [[basename(path), source] as const] : [];
    }),
  );
}

function schedulerSettings(paths: ContainerPaths): string {
  return `Listen ${schedulerSocket(paths)}
ServerName ${IDENTITY.host}
LogLevel debug
MaxLogSize 0
Browsing No
WebInterface No
DefaultAuthType None
DefaultShared No
DirtyCleanInterval 86400
ErrorPolicy abort-job
<Location />
  Order allow,deny
  Allow all
</Location>
<Policy default>
  JobPrivateAccess all
  JobPrivateValues none
  SubscriptionPrivateAccess all
  SubscriptionPrivateValues none
  <Limit All>
    Order deny,allow
  </Limit>
</Policy>
`;
}

function fileSettings(stack: Stack, { temporary, serverRoot }: ContainerPaths): string {
  // cupsd rejects PassEnv LD_PRELOAD, but passes that variable on anyway when it is not root.
  const passedOn = Object.keys(pinnedEnvironment(stack)).filter((name) => name !== 'LD_PRELOAD');
  return `ServerRoot ${serverRoot}
StateDir ${temporary}/state
CacheDir ${temporary}/cache
RequestRoot ${temporary}/spool
TempDir ${temporary}/spool/tmp
SystemGroup root
ErrorLog stderr
AccessLog /dev/null
PageLog /dev/null
Printcap /dev/null
${passedOn.map((name) => `PassEnv ${name}\n`).join('')}`;
}
