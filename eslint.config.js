import js from '@eslint/js'
import stylistic from '@stylistic/eslint-plugin'
import globals from 'globals'
import typescript from 'typescript-eslint'

export default typescript.config(
  { ignores: ['build', '**/dist', '.tap', 'coverage'] },
  js.configs.recommended,
  stylistic.configs.customize({ braceStyle: '1tbs', commaDangle: 'never', quoteProps: 'as-needed', jsx: false }),
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'prefer-const': 'error',
      '@stylistic/arrow-parens': ['error', 'as-needed'],
      '@stylistic/generator-star-spacing': ['error', 'both'],
      '@stylistic/list-style': 'off',
      '@stylistic/max-len': ['error', { code: 160, ignoreStrings: true, ignoreTemplateLiterals: true, ignoreRegExpLiterals: true }],
      '@stylistic/max-statements-per-line': 'off',
      '@stylistic/operator-linebreak': ['error', 'after', { overrides: { '?': 'before', ':': 'before', '|': 'before' } }],
      '@stylistic/space-before-function-paren': ['error', 'always'],
      '@stylistic/type-generic-spacing': 'off',
      '@stylistic/yield-star-spacing': ['error', 'both']
    }
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }]
    }
  },
  { files: ['**/*.cjs'], languageOptions: { sourceType: 'commonjs' } },
  {
    // One thought a line.
    files: [
      'lib/{app,assets,browser,components,files,helpers,html,reply,support,template}/**/*.ts',
      'lib/{cache,downloads,forms,navigation,streaming,tooling}/**/*.ts',
      'plugins/*.ts'
    ],
    rules: {
      'no-nested-ternary': 'error',
      'no-restricted-syntax': ['error', {
        selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression',
        message: 'Give the assignment a statement of its own.'
      }],
      '@stylistic/max-len': ['error', { code: 120, ignoreRegExpLiterals: true }]
    }
  },
  {
    // Tests hand functions to the browser.
    files: ['lib/browser/**', '**/*.client.js', 'example-app/{public,themes}/**', 'test/**'],
    languageOptions: { globals: globals.browser }
  }
)
