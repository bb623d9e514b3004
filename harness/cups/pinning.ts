import type { Stack } from '../stack/stack.js';

// Outputs carry most of these values. Changing such a one moves digests: raise SCHEME in pdl/digest.ts along with it.

export const QUEUE = 'FakePrinter';

/** cupsd keeps a UUID that the client supplies, and otherwise draws one. */
export const JOB_UUID = 'urn:uuid:00000000-0000-4000-8000-000000000001';

const FROZEN_TIME = '2024-01-02 03:04:05';

/**
 * A line for the shell that starts the filters. A thread that wakes then waits for its turn, and does not push aside the
 * one that woke it, which kernels otherwise do each in their own way. Where it cannot be had, the job runs without.
 */
export const STEADY_SCHEDULING = 'chrt -b -p 0 $$ 2>/dev/null';

/** The socket backend takes a host name that starts with a slash for a Unix socket, so no port is ever needed. */
export function deviceUri(socket: string): string {
  return `socket://${encodeURIComponent(socket)}/?snmp=false&contimeout=1`;
}

/** For cupsd, which hands it on: its own clock shows in the filters' arguments, as `time-at-creation`. */
export function pinnedEnvironment(stack: Stack, clockSpeedup = 1): Record<string, string> {
  const clock = stack.faketime && {
    LD_PRELOAD: stack.faketime,
    // The clock stands still at any rate; only sleeps and time-outs get shorter.
    FAKETIME: clockSpeedup > 1 ? `${FROZEN_TIME} x${clockSpeedup}` : FROZEN_TIME,
    FAKETIME_DONT_FAKE_MONOTONIC: '1',
    // Shifted file times would void the caches of fontconfig and Python.
    NO_FAKE_STAT: '1',
  };
  // With fused multiply-add, libm rounds differently from one processor to the next.
  return { ...clock, GLIBC_TUNABLES: 'glibc.cpu.hwcaps=-FMA,-FMA4' };
}
