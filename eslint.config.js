import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import js from '@eslint/js';
import ts from 'typescript-eslint';

const MAX_FILES_IN_FOLDER = 25;

const folderSize = {
  create: (context) => ({
    Program(node) {
      const { length } = readdirSync(dirname(context.filename)).filter((name) => name.endsWith('.ts'));
      if (length > MAX_FILES_IN_FOLDER)
        context.report({ node, message: `This folder has ${length} source files. Group them in subfolders.` });
    },
  }),
};

export default ts.config(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  ts.configs.strict,
  { rules: { 'no-undef': 'off', 'no-control-regex': 'off' } },
  {
    files: ['harness/**/*.ts', 'bench/**/*.ts', 'fake-printer/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { layout: { rules: { 'folder-size': folderSize } } },
    rules: {
      'layout/folder-size': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
);
