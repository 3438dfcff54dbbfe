import js from '@eslint/js'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import tseslint from 'typescript-eslint'

export default defineConfig(
  // The TypeScript under __test__ and bench is input, and much of it is wrong on purpose.
  // The models of the standard library are input too: the addon analyses them, and nothing runs them.
  globalIgnores([
    '**/dist',
    'target',
    'bench/errors',
    'bench/speedup',
    'src/dataflow/models.ts',
    '__test__/**/*.{ts,tsx,mts,cts}',
  ]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['examples/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['js/**/*.ts', 'index.d.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    // `require` is how a module is loaded late without making its caller asynchronous.
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
)
