// The folders of harness/, from the top. A folder imports only from the rows below its own.
const LAYERS = [
  ['cli'],
  ['run', 'compare'],
  ['workers'],
  ['cache'],
  ['plan', 'execute', 'explain'],
  ['judge', 'check', 'corpus', 'dump'],
  ['cups', 'suite', 'documents', 'report'],
  ['stack'],
  ['model'],
  ['decode'],
  ['digest', 'picture', 'ppd'],
  ['system'],
];

const anyOf = (folders) => `(${folders.join('|')})`;

const layerRules = LAYERS.flatMap((row, index) =>
  row.map((folder) => ({
    name: 'layers',
    comment: 'See "Layout" in docs/architecture.md.',
    severity: 'error',
    from: { path: `^harness/${folder}/` },
    to: { path: '^harness/', pathNot: `^harness/${anyOf([folder, ...LAYERS.slice(index + 1).flat()])}/` },
  })),
);

export default {
  forbidden: [
    { name: 'no-circular', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true, path: '^\\.' } },
    ...layerRules,
    {
      name: 'folder-without-layer',
      severity: 'error',
      from: { path: '^harness/' },
      to: { path: `^harness/(?!${anyOf(LAYERS.flat())}/)` },
    },
    {
      name: 'no-language-imports-another',
      severity: 'error',
      from: { path: '^harness/decode/languages/([^/]+)/' },
      to: { path: '^harness/decode/languages/', pathNot: '^harness/decode/languages/$1/' },
    },
    {
      name: 'languages-only-through-their-table',
      severity: 'error',
      from: { path: '^harness/', pathNot: '^harness/decode/(languages/|decoders\\.ts$)' },
      to: { path: '^harness/decode/languages/' },
    },
    {
      name: 'fake-printer-stands-alone',
      severity: 'error',
      from: { path: '^fake-printer/' },
      to: { path: '^harness/' },
    },
  ],
  // Imports of types count too.
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
