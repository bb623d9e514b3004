import type { Command } from 'commander';

export function addDocsCommand(program: Command): void {
  program
    .command('docs')
    .description('work with the test documents')
    .command('build')
    .description('print each *.html in a folder and its subfolders to a PDF beside it, with Chromium')
    .argument('[dir]', 'folder of HTML sources', 'docs-pdf')
    .action(async (directory: string) => {
      const { buildDocuments } = await import('../../documents/build/build.js');
      for (const { file, pages, size } of await buildDocuments(directory)) {
        console.log(`${file}  ${pages} ${pages === 1 ? 'page' : 'pages'}  ${size} bytes`);
      }
    });
}
