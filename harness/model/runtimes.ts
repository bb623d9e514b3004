export const RUNTIMES = ['bwrap', 'podman', 'docker', 'none'] as const;
export type RuntimeName = (typeof RUNTIMES)[number];
