import { withContext } from '../../harness/plan/context.js';
import { makePlan } from '../../harness/plan/plan.js';
import { baselineFor, resolveSettings } from '../../harness/plan/settings.js';
import { ppd } from './printers.js';
import { project } from './project.js';

const noSandbox = () => Promise.reject(new Error('planning asked for a container'));

/** A suite of three PPDs and two documents, with the control `all`. The documents are never read. */
export function smallSuite(files = {}) {
  return project({
    'ppds/a.ppd': ppd(),
    'ppds/b.ppd': ppd(),
    'ppds/c.ppd': ppd(),
    'docs/one.pdf': '%PDF-1.4',
    'docs/two.pdf': '%PDF-1.4',
    'control/all.toml': control(),
    ...files,
  });
}

export function control(...lines) {
  return ['path_ppds = "ppds"', 'path_docs = "docs"', ...lines].join('\n');
}

export function settingsOf(suite, flags = {}) {
  return resolveSettings({ suite: suite.path(), control: 'all', ...flags });
}

/** Plans a run without a container. `step` gets what the steps after planning get. */
export function planned(suite, flags = {}, step = ({ plan }) => plan) {
  return withContext({}, async (context) => {
    const settings = await settingsOf(suite, flags);
    const plan = await makePlan(settings, noSandbox, context);
    return step({ settings, plan, baseline: await baselineFor(settings), context });
  });
}
