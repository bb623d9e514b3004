import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { removeFolder, type Scratch } from '../system/scratch.js';
import { IDENTITY } from './identity.js';
import { INPUTS, type Container, type ContainerPaths, type Runtime } from './runtimes/runtime.js';
import { PROGRAM_FOLDERS } from './stack.js';
import type { FileTrace } from './tracers/file-trace.js';

/** The folder of one container. The caller must remove it. */
export interface Workspace {
  /** On this machine; the container cannot see it. */
  folder: string;
  /** On this machine; the container sees it as `paths.inputs`. */
  inputs: string;
  paths: ContainerPaths;
  start(command: string[], trace?: FileTrace): Container;
  remove(): Promise<void>;
}

export interface WorkspaceSource {
  workspace(): Promise<Workspace>;
}

export async function openWorkspace(runtime: Runtime, scratch: Scratch): Promise<Workspace> {
  const folder = await scratch.folder('workspace');
  const inputs = join(folder, INPUTS);
  await mkdir(inputs);
  const paths = runtime.paths(folder);
  const environment = {
    PATH: PROGRAM_FOLDERS.join(':'),
    HOME: paths.temporary,
    TMPDIR: paths.temporary,
    USER: IDENTITY.user,
    TZ: 'UTC',
  };
  return {
    folder,
    inputs,
    paths,
    start: (command, trace) => runtime.start(folder, command, environment, trace),
    remove: () => removeFolder(folder),
  };
}
