// The extension's grammar, in VS Code's own engine and over its HTML grammar; and that the extension packs.
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { readZip } from '@vscode/vsce/out/zip.js'
import t from 'tap'
import oniguruma from 'vscode-oniguruma'
import textmate from 'vscode-textmate'
import { folderWith } from '../support/app.js'
import { PROJECT } from '../support/docs.js'

const read = name => readFileSync(join(PROJECT, name))
const GRAMMARS = {
  'text.html.nunjucks': 'editors/vscode/syntaxes/nunjucks.tmLanguage.json',
  'text.html.derivative': 'node_modules/tm-grammars/grammars/html-derivative.json',
  'text.html.basic': 'node_modules/tm-grammars/grammars/html.json',
  'source.js': 'node_modules/tm-grammars/grammars/javascript.json',
  'source.css': 'node_modules/tm-grammars/grammars/css.json'
}

await oniguruma.loadWASM(read('node_modules/vscode-oniguruma/release/onig.wasm'))
const registry = new textmate.Registry({ onigLib: oniguruma, loadGrammar: scope => GRAMMARS[scope] && JSON.parse(read(GRAMMARS[scope])) })
const grammar = await registry.loadGrammar('text.html.nunjucks')

/** Each token's text, with its innermost scope. */
function tokensOf (text) {
  let state = textmate.INITIAL
  return text.split('\n').flatMap(line => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state)
    state = ruleStack
    return tokens.map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex).trim(), scopes.at(-1)])
  })
}

t.test('the grammar', async t => {
  const rows = [
    ['{{ user.name | truncate(20) if not x }}', {
      user: 'variable.other', name: 'variable.other.property', truncate: 'support.function', 20: 'constant.numeric', not: 'keyword.control'
    }],
    ['{%- for a in list("%}") -%}', { for: 'keyword.control', list: 'entity.name.function', '%}': 'string', '-%}': 'punctuation' }],
    ['{{ { a: { b: 1 } } }}<p>', { b: 'variable.other', '}}': 'punctuation', p: 'entity.name.tag' }],
    ['{# {{ a }}\n<b> #}', { '{{ a }}': 'comment', '<b>': 'comment' }],
    ['{% raw %}{{ a }}{% endraw %}{{ b }}', { '{{ a }}': 'meta.raw', endraw: 'keyword.control', b: 'variable.other' }],
    ['<x-form.row title="Hi {{ f("x") }}" {{ attrs }} {% if a %}open{% endif %}>', {
      'x-form.row': 'entity.name.tag', Hi: 'string', f: 'entity.name.function', attrs: 'variable.other', open: 'entity.other.attribute-name'
    }],
    ['<script>const a = {{ b | json }}</script><style>p { top: {{ c }}px }</style>', {
      const: 'storage.type.js', json: 'support.function.filter', c: 'variable.other.nunjucks'
    }],
    ['{% import type { Product } from "./db.js" %}', { Product: 'entity.name.type', from: 'keyword.control', './db.js': 'string' }],
    ['{% props a: Map<Id, { n: number }>,\n  b?: () => void = f(c, d), e %}<p>', {
      a: 'variable.parameter', Id: 'entity.name.type', n: 'variable.other.property', b: 'variable.parameter',
      void: 'entity.name.type', d: 'variable.other', e: 'variable.parameter', p: 'entity.name.tag'
    }],
    ['{% if a && b != c %}', { '&&': 'invalid', '!=': 'keyword.operator' }],
    ['{{ f(a\n{% endif %}<p>', { endif: 'keyword.control', p: 'entity.name.tag' }]
  ]

  for (const [source, expected] of rows) {
    const tokens = tokensOf(source)
    const scopeOf = ([text, start]) => [text, tokens.find(([each]) => each === text)?.[1].slice(0, start.length)]
    t.strictSame(Object.fromEntries(Object.entries(expected).map(scopeOf)), expected, source)
  }
})

t.test('the extension packs, with all that its manifest names', { timeout: 120_000 }, async t => {
  const file = join(folderWith(t, {}), 'packed.vsix')
  await promisify(execFile)(process.execPath, [join(PROJECT, 'scripts/pack-extension.js'), file])

  const files = await readZip(file, () => true)
  const packed = name => String(files.get(join('extension', name).replaceAll('\\', '/').toLowerCase()) ?? '')
  const { main, contributes } = JSON.parse(packed('package.json'))

  t.match(packed(main), 'require("vscode")')
  t.equal(JSON.parse(packed(contributes.grammars[0].path)).scopeName, contributes.grammars[0].scopeName)
  t.ok(JSON.parse(packed(contributes.languages[0].configuration)).comments)
  t.match(packed('dist/THIRD-PARTY-NOTICES.txt'), /^vscode-languageclient [^]*Permission is hereby granted/m)
})
