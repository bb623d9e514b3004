import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';

/**
 * Takes mmdebstrap's arguments, and lets the real apt choose and download the packages. They are only unpacked, since
 * the tiny archive has no shell or dpkg to install them with. The archive is not signed.
 */
export const MMDEBSTRAP = `#!/bin/sh
set -eu
root=$(mktemp -d); trap 'rm -rf "$root"' EXIT
cd "$root"
mkdir -p etc/apt/preferences.d etc/apt/apt.conf.d var/lib/dpkg var/lib/apt/lists/partial var/cache/apt/archives/partial
: > var/lib/dpkg/status
upload() { cp "$1" "$root$2"; }
while [ "$2" != - ]; do
  case $1 in --include=*) packages=$(echo "\${1#*=}" | tr , ' ');; --setup-hook=*) eval "\${1#*=}";; esac
  shift
done
release=$1; shift 2
for mirror; do
  case $mirror in deb*) echo "$mirror";; *) echo "deb $mirror $release main";; esac
done > etc/apt/sources.list
echo "Dir \\"$root\\"; Dir::State::status \\"$root/var/lib/dpkg/status\\"; APT::Sandbox::User root;" > apt.conf
export APT_CONFIG="$root/apt.conf"
apt-get update --allow-insecure-repositories >&2
apt-get install --yes --download-only --allow-unauthenticated $packages >&2
for deb in var/cache/apt/archives/*.deb; do
  dpkg-deb --extract "$deb" .
  { dpkg-deb --field "$deb"; echo 'Status: install ok installed'; echo; } >> var/lib/dpkg/status
done
tar -c ./etc ./usr ./var/lib/dpkg
`;

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/**
 * Serves suites, given as { 'PATH SUITE': ['NAME VERSION', …] }, and the dated archive's answers, given as
 * { 'NAME VERSION': { ARCHIVE: DATE } }. `fields` has more control fields by 'NAME VERSION'.
 */
export async function serveArchive({ path, write }, { suites, firstSeen, fields }) {
  const architecture = execFileSync('dpkg', ['--print-architecture'], { encoding: 'utf8' }).trim();
  const files = new Map();
  const debs = new Map();
  const debOf = (id) => {
    const [name, version] = id.split(' ');
    const control = `Package: ${name}\nVersion: ${version}\nArchitecture: all\nMaintainer: none\n${fields[id] ?? ''}Description: test\n`;
    const programs = name === 'cups' ? ['cupsd', 'lpadmin', 'lp'] : [name];
    write({ [`debs/${id}/DEBIAN/control`]: control });
    for (const program of programs) write({ [`debs/${id}/usr/bin/${program}`]: `#!/bin/sh\n# ${version}\n` });
    execFileSync('dpkg-deb', ['-Znone', '--nocheck', '--build', path(`debs/${id}`)], { stdio: 'pipe' });
    return { control, bytes: readFileSync(path(`debs/${id}.deb`)), file: `pool/${name}_${sha256(id)}.deb` };
  };
  for (const [place, ids] of Object.entries(suites)) {
    const [base, suite] = place.split(' ');
    const records = ids.map((id) => {
      if (!debs.has(id)) debs.set(id, debOf(id));
      const { control, bytes, file } = debs.get(id);
      files.set(`${base}/${file}`, bytes);
      return `${control}Filename: ${file}\nSize: ${bytes.length}\nSHA256: ${sha256(bytes)}\n`;
    });
    const [plain, index] = [records.join('\n'), `main/binary-${architecture}/Packages`];
    const packed = gzipSync(plain);
    const release = [
      `Suite: ${suite.replace(/.*-(?=proposed)/, '')}`,
      `Codename: ${suite}`,
      'Date: Mon, 01 Jan 2024 00:00:00 UTC',
      ...(base.startsWith('/archive/') ? ['Valid-Until: Mon, 08 Jan 2024 00:00:00 UTC'] : []),
      `SHA256:\n ${sha256(plain)} ${plain.length} ${index}\n ${sha256(packed)} ${packed.length} ${index}.gz\n`,
    ];
    files.set(`${base}/dists/${suite}/${index}.gz`, packed).set(`${base}/dists/${suite}/Release`, release.join('\n'));
  }
  for (const [id, dates] of Object.entries(firstSeen)) {
    const seen = Object.entries(dates).map(([archive_name, first_seen]) => ({ archive_name, first_seen }));
    const answer = { result: [{ architecture: 'all', hash: 'a1' }], fileinfo: { a1: seen } };
    files.set(`/mr/binary/${id.replace(' ', '/')}/binfiles?fileinfo=1`, JSON.stringify(answer));
  }
  const archive = { url: '', files, requests: [], datedIsDown: false };
  const server = createServer(({ url }, response) => {
    archive.requests.push(url);
    const body = files.get(decodeURIComponent(url));
    response.statusCode = archive.datedIsDown && /^\/(mr|archive)\//.test(url) ? 503 : body ? 200 : 404;
    response.end(response.statusCode === 200 ? body : '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  archive.url = `http://127.0.0.1:${server.address().port}`;
  return archive;
}
