import js from '@eslint/js';
import ts from 'typescript-eslint';

// What each folder of harness/ may import. Data moves one way: suite → cases → captures → results → reporters.
const mayImport = {
  system: [],
  ppd: [],
  pdl: ['system'],
  suite: ['system'],
  stack: ['system'],
  documents: ['system'],
  corpus: ['system', 'ppd', 'stack', 'suite'],
  cups: ['system', 'stack', 'fake-printer'],
  dump: ['system', 'suite'],
  check: ['system', 'ppd', 'pdl', 'suite'],
  run: ['system', 'check', 'dump', 'ppd', 'pdl', 'suite', 'stack', 'corpus', 'cups', 'documents', 'fake-printer'],
  compare: ['system', 'ppd', 'pdl', 'suite', 'stack', 'corpus', 'cups', 'dump', 'run'],
  report: ['system', 'check', 'pdl', 'dump', 'suite', 'run'],
};
const folders = [...Object.keys(mayImport), 'cli', 'fake-printer'];

const forbid = (files, names) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex: `^(\\.\\./)+(${names.join('|')})/`, message: 'See "Layout" in docs/architecture.md.' }] },
    ],
  },
});

export default ts.config(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  ts.configs.strict,
  { rules: { 'no-undef': 'off', 'no-control-regex': 'off' } },
  {
    files: ['harness/**/*.ts', 'bench/**/*.ts', 'fake-printer/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  ...Object.entries(mayImport).map(([folder, allowed]) =>
    forbid(
      `harness/${folder}/**`,
      folders.filter((other) => other !== folder && !allowed.includes(other)),
    ),
  ),
  forbid('fake-printer/**', ['harness']),
);
