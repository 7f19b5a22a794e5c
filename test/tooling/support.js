// Plants faults in templates, and runs the command.
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { appWith } from '../support/app.js'
import { PROJECT } from '../support/docs.js'

const BIN = join(PROJECT, 'dist/lib/tooling/bin.js')
const MARK = /«(\w+)»/

export const COMPONENTS = {
  'components/panel.njk': `{# A box with a <h2> heading. #}
{% props title: string, tone: "plain" | "warn" = "plain", maxRows: number = 10, open?: boolean, items?: array %}
<section {{ attrs }}><h2>{{ title }}</h2>{{ slot }}{{ slots.footer }}</section>`,
  'components/icon.njk': '{% props name: string, label?: string %}<i class="{{ name }}">{{ label }}</i>',
  'components/form/row.njk': '<p>{{ slot }}</p>',
  'layout.njk': '{% block content %}{% endblock %}',
  'macros.njk': '{% macro field(name) %}{{ name }}{% endmacro %}{% set gap = 1 %}',
  'parts/aside.njk': '<aside></aside>'
}

/** `«SYNTAX»` in a file marks where a problem with that code is. Gives the files without the marks, and those problems. */
export function planted (marked) {
  const expected = []
  const files = Object.fromEntries(Object.keys(marked).sort().map(name => {
    let text = marked[name]
    for (let match; (match = MARK.exec(text)) !== null; text = text.replace(MARK, '')) {
      const lines = text.slice(0, match.index).split('\n')
      expected.push(`${name}:${lines.length}:${lines.at(-1).length + 1} FST_TH_${match[1]}`)
    }
    return [name, text]
  }))
  return { files, expected }
}

export function places (problems) {
  return problems.map(({ template, line, column, code }) => `${template}:${line}:${column} ${code}`)
}

/** Each case is a file of its own, named by its text so that a failure shows it. */
export function casesAsFiles (cases) {
  return Object.fromEntries(cases.map((text, index) => [`${String(index).padStart(2, '0')}-${text.replace(/«\w+»/g, '').replace(/\W+/g, '-').slice(0, 40)}.njk`, text]))
}

/** Asserts that an app with these cases has just the planted problems, and gives their messages. */
export async function expectPlanted (t, cases, { more, options, setup } = {}) {
  const { files, expected } = planted({ ...COMPONENTS, ...more, ...casesAsFiles(cases) })
  const app = await appWith(t, files, options)
  await setup?.(app)
  const problems = await app.tagHelpers.check()
  t.strictSame(places(problems), expected)
  return problems.map(({ message }) => message)
}

export function command (cwd, args) {
  return new Promise(resolve => {
    execFile(process.execPath, [BIN, ...args], { cwd }, (error, stdout, stderr) => resolve({ status: error === null ? 0 : error.code, stdout, stderr }))
  })
}
