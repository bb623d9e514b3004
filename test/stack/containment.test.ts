import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DOCUMENT, driver, ENOUGH, OVERLAID } from '../support/printers.js';
import { WITH_PODMAN, processesWith, project, slowTest } from '../support/project.js';

/** A driver that prints only if `probe` fails. */
const refused = (name, probe) => driver(name, `if (${probe}) >&2; then exit 1; fi; ${ENOUGH}`);
const statuses = ({ cases }) => Object.values(cases).map(({ ppd, status, message }) => [ppd, status, message]);

async function listener(address) {
  const server = createServer((client) => {
    server.reached = true;
    client.destroy();
  });
  await once(server.listen(address), 'listening');
  onTestFinished(() => void server.close());
  return server;
}

describe.for(['bwrap', ...(WITH_PODMAN ? ['podman'] : [])])('under %s', (runtime) => {
  const words = [...OVERLAID, '--runtime', runtime];

  test("a filter reaches none of the user's files, variables or listeners, and does not outlive its case", async () => {
    const mark = `4242.${process.pid}6`;
    const here = project({ ...DOCUMENT, 'home/secret': 'private' });
    const servers = [await listener({ host: '127.0.0.1', port: 0 }), await listener({ path: here.path('own.sock') })];
    const connect = `import socket; socket.socket(socket.AF_UNIX).connect('${here.path('own.sock')}')`;
    const readOnly = `/ /usr /etc /var /dev /run/ppdproof /usr/lib/cups/filter ${here.path()}`;
    here.write({
      ...refused('file', `cat ${here.path('home/secret')} || cat /proc/1/root${here.path('home/secret')}`),
      ...refused('variable', 'cat /proc/*/environ | grep -a OWN_SECRET'),
      ...refused('write', `for folder in ${readOnly}; do touch $folder/planted && exit; done`),
      ...refused('kernel', 'test -w /proc/sys/kernel/core_pattern'),
      ...refused('listener', `echo >/dev/tcp/127.0.0.1/${servers[0].address().port} || python3 -c "${connect}"`),
      ...driver('stays', `setsid sleep ${mark} >/dev/null 2>&1 3>&- 4>&- & ${ENOUGH}`),
      ...refused('control', 'cat /etc/passwd && touch "$TMPDIR/planted" && python3 -c "import socket"'),
    });
    const run = await here.run(words, { env: { OWN_SECRET: 'private' } });
    expect(statuses(run).filter(([, status]) => status !== 'passed')).toEqual([
      ['control.ppd', 'failed', expect.stringContaining('stopped with status 1')],
    ]);
    expect(servers.map(({ reached }) => reached)).toEqual([undefined, undefined]);
    expect(existsSync(here.path('planted'))).toBe(false);
    expect(processesWith(mark)).toEqual([]);
  });

  slowTest('a filter that exceeds a limit fails its own case, and the run goes on', async () => {
    const mark = `4242.${process.pid}7`;
    const here = project({
      ...DOCUMENT,
      ...driver('output', 'exec yes'),
      ...driver('log', 'exec yes "DEBUG: $(printf %02000d 0)" >&2'),
      ...driver('memory', `exec perl -e '$x = "x" x ($ARGV[0] << 20); sleep 60' 600`),
      ...driver('disk', `fallocate -l 3G "$TMPDIR/large" && ${ENOUGH}`),
      ...driver(
        'threads',
        `exec python3 -c "import _thread, time\nfor _ in range(1500): _thread.start_new_thread(time.sleep, (60,))\ntime.sleep(60)"`,
      ),
      // The pipes are closed, or the children of a filter that was refused a fork would hold its case until the timeout.
      ...driver(
        'processes',
        `exec perl -e 'for (1 .. 1500) { defined($id = fork) or die; last unless $id } sleep ${mark}' <&- >&- 2>&- 3>&- 4>&-`,
      ),
      ...driver('sound', ENOUGH),
    });
    const { cases } = await here.run([...words, '--max-output', '2'], { env: { PPDPROOF_MEMORY_MB: '400' } });
    // An engine's cgroup enforces the limits that bwrap only polls for.
    const past = (text) =>
      runtime === 'bwrap'
        ? { reason: 'output-limit', message: expect.stringMatching(text) }
        : { reason: 'filter-failed' };
    expect(cases).toMatchObject({
      output: { reason: 'output-limit' },
      log: { reason: 'output-limit', message: expect.stringContaining('logged more than 64 MB') },
      memory: past(/more than 400 MB of memory/),
      disk: { reason: 'filter-failed', message: expect.stringContaining('No space left') },
      threads: past(/more than 1024 processes or threads/),
      processes: past(/more than (1024 processes|400 MB)/),
      sound: { status: 'passed' },
    });
    expect(processesWith(mark)).toEqual([]);
    expect(here.leftovers()).toEqual([]);
  });
});
