import stylistic from '@stylistic/eslint-plugin';
import typescript from 'typescript-eslint';

export default [
  ...typescript.configs.strictTypeChecked,
  stylistic.configs.customize({ semi: true, braceStyle: '1tbs', arrowParens: true }),
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }] },
  },
];
