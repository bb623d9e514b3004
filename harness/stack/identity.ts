/** Every container's host name and user. Outputs contain these, so a change here needs a new digest scheme. */
export const IDENTITY = { host: 'ppdproof', user: 'ppdproof', id: 1000 } as const;

const { host, user, id } = IDENTITY;

/** Fixed contents for the files of /etc that differ between machines. */
export const PINNED_ETC: Record<string, string> = {
  passwd: [
    'root:x:0:0:root:/:/bin/sh',
    'lp:x:7:7:lp:/:/bin/false',
    `${user}:x:${id}:${id}:${user}:/tmp:/bin/sh`,
    'nobody:x:65534:65534:nobody:/:/bin/false\n',
  ].join('\n'),
  group: `root:x:0:\nlp:x:7:\n${user}:x:${id}:\nnogroup:x:65534:\n`,
  hostname: `${host}\n`,
  hosts: `127.0.0.1 localhost\n127.0.1.1 ${host}\n`,
  'nsswitch.conf': 'passwd: files\ngroup: files\nhosts: files\n',
  'resolv.conf': '',
  timezone: 'Etc/UTC\n',
};

/** Machine-specific files that containers do not need. */
export const DROPPED_ETC = ['localtime', 'machine-id', 'mailname', 'shadow', 'shadow-', 'gshadow', 'gshadow-'];

/** For files whose times would otherwise depend on when they were installed. */
export const PINNED_FILE_TIME = new Date('2024-01-01T00:00:00Z');
