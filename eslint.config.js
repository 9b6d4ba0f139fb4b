import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const inFolder = (folder, names) => names.split(' ').map((name) => `${folder}/${name}`);

/** The folders of src/, top first. Each may import only from those after it, and from the files directly in src/. */
const LAYERS = inFolder(
  'src',
  'cli console client doors notify wire worker collections jobs access store queue convert sandbox outbound',
);

/** The same for src/convert/, with its entry points on top and three small files that all layers use at the bottom. */
const CONVERTER_LAYERS = [
  ...inFolder('src/convert', 'convert-files.ts place-results.ts converter.ts'),
  ...inFolder('src/convert', 'flow export templates steps proof formats parts engines pdf detect'),
  ...inFolder('src/convert', 'damage.ts limits.ts report.ts'),
];

const pointingDown = (layers) =>
  layers.slice(1).map((layer, index) => ({
    target: layer,
    from: layers.slice(0, index + 1),
    message: 'Imports point down the list of layers in eslint.config.js.',
  }));

const importDirections = [
  ...pointingDown(LAYERS),
  ...pointingDown(CONVERTER_LAYERS),
  { target: 'src/doors', from: ['src/store', 'src/convert'], message: 'A door calls the core in src/jobs instead.' },
  { target: 'src/!(index).ts', from: LAYERS, message: 'A file directly in src/ is a leaf.' },
  { target: [...LAYERS, 'src/*.ts'], from: 'src/index.ts', message: "The package's entry point is on top." },
];

export default defineConfig(
  { ignores: ['**/dist', 'data', 'out'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      'max-lines': ['error', 350],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}', 'bench/**/*.ts'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { 'import-x': importX },
    settings: { 'import-x/extensions': ['.ts', '.tsx'], 'import-x/resolver-next': [createNodeResolver()] },
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones: importDirections }],
    },
  },
);
