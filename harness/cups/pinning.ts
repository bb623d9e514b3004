import type { Stack } from '../stack/stack.js';

// Outputs contain most of these values. If a change moves digests, raise SCHEME in digest/digest.ts with it.

export const QUEUE = 'FakePrinter';

/** cupsd keeps a UUID that the client supplies, and otherwise generates a random one. */
export const JOB_UUID = 'urn:uuid:00000000-0000-4000-8000-000000000001';

const FROZEN_TIME = '2024-01-02 03:04:05';

/** Only a stack with a sanitized build gets these variables. */
export const SANITIZER_OPTIONS = {
  ASAN_OPTIONS: [
    // libfaketime is preloaded before the runtime. It does not replace the allocator, so that is safe.
    'verify_asan_link_order=0',
    // Otherwise the allocator reads the clock under its lock, libfaketime then allocates, and the program hangs.
    'allocator_release_to_os_interval_ms=-1',
    // The leak check cannot run under a tracer, and a result must not depend on whether it may be cached.
    'detect_leaks=0',
    // A trace shows the signal even if a wrapper hides both the report and the exit status.
    'abort_on_error=1',
  ].join(':'),
  UBSAN_OPTIONS: 'halt_on_error=1:abort_on_error=1:print_stacktrace=1:print_summary=1:report_error_type=1',
};

/**
 * A line for the shell that starts the filters. Under SCHED_BATCH a waking thread does not preempt the one that woke
 * it, which otherwise varies between kernels. If chrt fails, the job runs without it.
 */
export const STEADY_SCHEDULING = 'chrt -b -p 0 $$ 2>/dev/null';

/** The socket backend takes a host name that starts with a slash for a Unix socket, so no port is ever needed. */
export function deviceUri(socket: string): string {
  return `socket://${encodeURIComponent(socket)}/?snmp=false&contimeout=1`;
}

/** The ipp backend and the PPD generators also accept a Unix socket's path as the host name. */
export function ippUri(socket: string): string {
  return `ipp://${encodeURIComponent(socket)}/ipp/print`;
}

/** For cupsd, which passes it on to filters. cupsd's own clock appears in their arguments, as `time-at-creation`. */
export function pinnedEnvironment(stack: Stack, clockSpeedup = 1): Record<string, string> {
  const clock = stack.faketime && {
    LD_PRELOAD: stack.faketime,
    // The clock is frozen at every rate; only sleeps and timeouts get shorter.
    FAKETIME: clockSpeedup > 1 ? `${FROZEN_TIME} x${clockSpeedup}` : FROZEN_TIME,
    FAKETIME_DONT_FAKE_MONOTONIC: '1',
    // Shifted file times would invalidate the caches of fontconfig and Python.
    NO_FAKE_STAT: '1',
  };
  // With fused multiply-add, libm rounds differently from one processor to the next.
  return { ...clock, GLIBC_TUNABLES: 'glibc.cpu.hwcaps=-FMA,-FMA4', ...(stack.sanitized && SANITIZER_OPTIONS) };
}
