import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const BELOW_LAUNCH = ['instruments', 'emulator', 'firmware', 'drawings', 'messages'];
const BELOW_INSIGHT = ['inspector', 'launch', ...BELOW_LAUNCH];

/** What each folder may import of the others. docs/architecture.md says why. */
const LAYERS = {
  extension: ['messages'],
  webview: ['drawings', 'messages'],
  cli: ['debug-adapter', 'scenarios', 'insight', ...BELOW_INSIGHT],
  'debug-adapter': ['scenarios', ...BELOW_INSIGHT],
  scenarios: ['insight', ...BELOW_INSIGHT],
  insight: BELOW_INSIGHT,
  inspector: ['launch', ...BELOW_LAUNCH],
  launch: BELOW_LAUNCH,
  instruments: ['emulator', 'firmware/text', 'messages'],
  library: ['emulator', 'firmware'],
  firmware: [
    'emulator/cpu/(instruction-table|operands|operations|registers)',
    'emulator/core/(errors|format|leb128)',
    'messages/suggestions',
  ],
  emulator: [],
  drawings: ['messages'],
  messages: [],
};

/** The packages that a folder may import, for those that must run anywhere. */
const PACKAGES = {
  emulator: [],
  instruments: [],
  drawings: [],
  messages: [],
  library: [],
  firmware: ['fflate'],
  webview: [],
};

function importRules(folder, allowed, packages = PACKAGES[folder]) {
  const others = Object.keys(LAYERS).filter((other) => other !== folder);
  const except = (names) => (names.length > 0 ? `(?!(${names.join('|')})(/|$))` : '');
  const patterns = [
    { regex: `^(\\.\\./)+${except(allowed)}(${others.join('|')})/`, message: `${folder}/ may not import that layer.` },
    packages && { regex: `^(?!\\.)${except(packages)}`, message: `${folder}/ may not import that package.` },
    folder !== 'extension' && { regex: '^vscode$', message: 'Only extension/ may import vscode.' },
  ];
  return { 'no-restricted-imports': ['error', { patterns: patterns.filter(Boolean) }] };
}

export default defineConfig(
  { ignores: ['dist', 'test-results'] },
  js.configs.recommended,
  {
    files: ['**/*.mjs', 'test/**/*.ts'],
    languageOptions: { globals: { ...globals.node, getComputedStyle: 'readonly' } },
  },
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: Object.keys(LAYERS).map((folder) => `${folder}/**/*.ts`),
    extends: [ts.configs.recommendedTypeChecked, ts.configs.stylisticTypeChecked],
    languageOptions: {
      parserOptions: { project: ['tsconfig.json', 'webview/tsconfig.json'], tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      eqeqeq: 'error',
      'max-lines': ['error', 400],
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // Fields of registers and of file formats are numbers, and enums name their values.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
    },
  },
  Object.entries(LAYERS).map(([folder, allowed]) => ({
    files: [`${folder}/**/*.ts`],
    rules: importRules(folder, allowed),
  })),
  { files: ['webview/toolkit.ts'], rules: importRules('webview', LAYERS.webview, ['@vscode/webview-ui-toolkit']) },
);
