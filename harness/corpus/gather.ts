import { danglingLink } from '../system/file-names.js';
import { SetupError } from '../system/setup-error.js';
import { catalogOf, fetchPpds } from './catalog.js';
import { installedSources } from './installed.js';
import { pathSources, type SourceContext } from './path-sources.js';

/** The PPDs at some paths, or with no path those that the stack has installed: their files by name, sorted. */
export async function gatherPpds(paths: readonly string[], context: SourceContext): Promise<Map<string, string>> {
  const sources =
    paths.length > 0
      ? (await Promise.all(paths.map((path) => pathSources(path, context)))).flat()
      : await installedSources(await context.sandbox(), context.signal);
  const entries = await catalogOf(sources);
  if (entries.length === 0)
    throw new SetupError(`There is no PPD in ${paths.join(', ') || 'the stack'}. Check the path.`);
  const files = await fetchPpds(entries);
  for (const file of files.values()) {
    const dangling = danglingLink(file);
    if (dangling) throw new SetupError(`Cannot read the PPD ${file}: ${dangling}. Fix or remove the link.`);
  }
  return new Map(entries.map(({ name }) => [name, files.get(name) ?? '']));
}
