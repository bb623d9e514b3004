import type { Command } from 'commander';
import { addClusterCommand } from './corpus-cluster.js';
import { addCollectCommand } from './corpus-collect.js';
import { addDownloadCommand } from './corpus-download.js';
import { addIndexCommand } from './corpus-index.js';
import { addListCommand } from './corpus-list.js';
import { addPackCommand } from './corpus-pack.js';

export function addCorpusCommand(program: Command): void {
  const corpus = program.command('corpus').description('gather, cluster, pack and index PPDs');
  const commands = [
    addCollectCommand,
    addDownloadCommand,
    addClusterCommand,
    addPackCommand,
    addIndexCommand,
    addListCommand,
  ];
  for (const add of commands) add(corpus);
}
