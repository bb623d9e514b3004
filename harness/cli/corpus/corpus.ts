import type { Command } from 'commander';
import { addClusterCommand } from './cluster.js';
import { addCollectCommand } from './collect.js';
import { addDownloadCommand } from './download.js';
import { addListCommand } from './list.js';
import { addIndexCommand } from './make-index.js';
import { addPackCommand } from './pack.js';

export function addCorpusCommand(program: Command): void {
  const corpus = program.command('corpus').description('gather, cluster, pack and index PPDs');
  addCollectCommand(corpus);
  addDownloadCommand(corpus);
  addClusterCommand(corpus);
  addPackCommand(corpus);
  addIndexCommand(corpus);
  addListCommand(corpus);
}
