// Usage: node list-interface.js CHECKOUT
// Prints the flags of all commands and the exports of all entries of a built checkout, as in each interface.json.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const path = (name) => resolve(process.argv[2], name);
const manifest = JSON.parse(readFileSync(path('package.json'), 'utf8'));

function flagsOf(words) {
  const help = execFileSync(process.execPath, [path(manifest.bin.ppdproof), ...words, '--help'], { encoding: 'utf8' });
  const terms = (heading) =>
    help
      .split(`\n${heading}:\n`)[1]
      ?.split('\n\n')[0]
      .match(/(?<=^ {2})\S+( \S+)*/gm) ?? [];
  const commands = terms('Commands').map((term) => term.split(' ')[0]);
  return [
    [words.join(' '), terms('Options').filter((flag) => flag !== '-h, --help')],
    ...commands.filter((name) => name !== 'help').flatMap((name) => flagsOf([...words, name])),
  ];
}

const exports = {};
for (const entry of Object.values(manifest.exports))
  exports[entry.replace('./dist/', '')] = Object.keys(await import(path(entry)));
console.log(JSON.stringify({ flags: Object.fromEntries(flagsOf([])), exports }, undefined, 2));
