import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFolder } from '../../system/folders.js';
import { messageOf, SetupError } from '../../system/setup-error.js';
import type { ReportData } from './browser/data.js';

const STYLESHEETS = ['report.css', 'case.css'];

/** Reads the script and the stylesheets, and gives what makes index.html of them and some data. */
export async function loadPage(): Promise<(data: ReportData) => string> {
  const [script, ...sheets] = await Promise.all([
    linkedScript(join(packageFolder(), 'dist/harness/report/html/script')),
    ...STYLESHEETS.map((name) => readFile(join(packageFolder(), 'harness/report/html/browser', name), 'utf8')),
  ]).catch((error: unknown) => {
    throw new SetupError(`The HTML report is not built: ${messageOf(error)}. Run "npm run build".`);
  });
  const style = sheets.join('');
  const policy = [
    "default-src 'none'",
    // Only our script runs, and the logs that it loads.
    `script-src ${hashSource(script)} 'strict-dynamic'`,
    `style-src ${hashSource(style)}`,
    "img-src 'self' file:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  return (data) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ppdproof</title>
<style>${style}</style>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}

/** Browsers load no modules from disk, so browser/ is compiled to CommonJS and joined here. */
async function linkedScript(folder: string): Promise<string> {
  const names = (await readdir(folder)).filter((name) => name.endsWith('.js')).sort();
  const modules = await Promise.all(
    names.map(async (name) => `'./${name}'(exports, require) {\n${await readFile(join(folder, name), 'utf8')}}`),
  );
  return `{
const modules = {${modules.join(',\n')}};
const loaded = {};
const require = (name) => {
  if (!loaded[name]) modules[name]((loaded[name] = {}), require);
  return loaded[name];
};
require('./main.js');
}`;
}

function hashSource(text: string): string {
  // The HTML parser changes line ends before the browser takes its hash.
  return `'sha256-${createHash('sha256').update(text.replace(/\r\n?/g, '\n')).digest('base64')}'`;
}
