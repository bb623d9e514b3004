import { Option, type Command } from 'commander';
import type { InventoryPart } from '../../dump/inventory-text.js';
import { SetupError } from '../../system/setup-error.js';

interface Flags {
  format: 'table' | 'list' | 'json';
  only?: InventoryPart;
}

export function addInventoryCommand(program: Command): void {
  program
    .command('inventory')
    .description('list the Ghostscript devices and filters in use, and the filters that no case reached')
    .argument('<dump>', 'a folder that --outputs has filled')
    .addOption(new Option('--format <name>', 'how to print it').choices(['table', 'list', 'json']).default('table'))
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .addOption(new Option('--only <part>', 'print one part, in full').choices(['devices', 'filters', 'unreached']))
    .addHelpText('after', '\nOnly logged commands are seen: not what a wrapper script starts silently.')
    .action(printInventory);
}

async function printInventory(dump: string, { format, only }: Flags): Promise<void> {
  const { takeInventory } = await import('../../dump/inventory.js');
  const { inventoryList, inventoryTable } = await import('../../dump/inventory-text.js');
  const inventory = await takeInventory(dump);
  if (only && !inventory[only]) {
    throw new SetupError(`${dump} has no dump.json to tell which filters were installed. Dump again with --outputs.`);
  }
  if (format === 'json') console.log(JSON.stringify(only ? { [only]: inventory[only] } : inventory, undefined, 2));
  else console.log((format === 'list' ? inventoryList : inventoryTable)(inventory, only));
}
