import { FileTree } from './file-tree.js';

/** What a container sees of this machine under `--stack host`: programs, and the settings that printing reads. */
const VISIBLE: Record<string, RegExp> = {
  '/': /^(usr|opt|s?bin|lib(32|64|x32)?)$/,
  '/etc':
    /^(alternatives|fonts|foomatic|ghostscript|hp|ImageMagick-\d+|ld\.so\..*|libpaper\.d|mime\.types|os-release|papersize|paperspecs|perl|pnm2ppa\.conf|python3.*)$/,
  '/etc/cups': /\.(types|convs)$/,
  '/var/cache': /^fontconfig$/,
  '/var/lib': /^ghostscript$/,
};

export function visibleHostPaths(): string[] {
  const host = new FileTree('/');
  return Object.entries(VISIBLE).flatMap(([folder, names]) =>
    host.list(folder).filter((path) => names.test(path.slice(path.lastIndexOf('/') + 1))),
  );
}
