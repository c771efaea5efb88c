// Run from the project's root, so that it also covers the scripts outside this folder.
import js from '@eslint/js';
import stylistic from '@stylistic/eslint-plugin';
import globals from 'globals';

export default [
  { ignores: ['**/target/', 'javascript/dist/'] },
  js.configs.recommended,
  { files: ['**/*.mjs', '**/*.cjs'], languageOptions: { globals: globals.node } },
  { files: ['**/src/main/resources/**'], languageOptions: { globals: globals.browser } },
  {
    plugins: { '@stylistic': stylistic },
    rules: {
      'no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@stylistic/indent': ['error', 2],
      '@stylistic/quotes': ['error', 'single', { avoidEscape: true }],
      '@stylistic/semi': 'error',
      '@stylistic/comma-dangle': ['error', 'always-multiline'],
      '@stylistic/no-trailing-spaces': 'error',
      '@stylistic/eol-last': 'error',
    },
  },
];
