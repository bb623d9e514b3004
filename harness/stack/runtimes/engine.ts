import { existsSync } from 'node:fs';
import { findProgram, requireProgram } from '../../system/programs.js';
import { SetupError } from '../../system/setup-error.js';

const ENGINES = ['podman', 'docker'] as const;
export type EngineName = (typeof ENGINES)[number];

/** podman or Docker, whose command lines are alike. */
export interface Engine {
  name: EngineName;
  /** The program, with the flags that go before each of its commands. */
  line: [program: string, ...flags: string[]];
  /** Returns the command's standard output. `failure` is the first and the last sentence of the error. */
  call(words: string[], failure: [what: string, step: string], signal?: AbortSignal): Promise<string>;
}

/** Without a name, the first that is installed. */
export function openEngine(name: EngineName = ENGINES.find((each) => findProgram(each)) ?? 'podman'): Engine {
  const program = requireProgram(name, 'for images and --runtime podman or docker');
  // crun, which podman prefers, refuses a machine that has cgroups of both versions.
  const needsRunc = name === 'podman' && !existsSync('/sys/fs/cgroup/cgroup.controllers') && findProgram('runc');
  const flags = needsRunc ? ['--runtime', 'runc'] : [];
  return {
    name,
    line: [program, ...flags],
    async call(words, [what, step], signal) {
      const { execa } = await import('execa');
      const result = await execa(program, [...flags, ...words], {
        cancelSignal: signal,
        stdin: 'ignore',
        reject: false,
      });
      signal?.throwIfAborted();
      if (!result.failed) return result.stdout.trim();
      const lastError = result.stderr.split('\n').findLast((line) => line && !/^(Run|See) '/.test(line));
      throw new SetupError(`${what}: ${lastError ?? result.shortMessage}\n${step}`);
    },
  };
}

export function isEngineName(name: string | undefined): name is EngineName {
  return ENGINES.some((each) => each === name);
}
