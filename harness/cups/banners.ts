import type { Container } from '../stack/runtimes/runtime.js';
import { readContainerFile } from './container-file.js';
import { isBanner, type JobLog } from './job-log.js';

/** The banner files of a job, in base64, by their path in the spool. */
export type Banners = ReadonlyMap<string, string>;

/**
 * Fetches a finished job's banners from its container, leaving out any that cannot be read. cupsd fills in a banner's
 * template with the job's attributes, so a replay needs the spooled file and not the stack's.
 */
export async function readBanners(container: Container, log: JobLog): Promise<Banners> {
  const banners = new Map<string, string>();
  for (const { argv } of log.files.filter(isBanner)) {
    const path = argv[6];
    const data = path && (await readContainerFile(container, path));
    if (!path || !data) break;
    banners.set(path, data.toString('base64'));
  }
  return banners;
}
