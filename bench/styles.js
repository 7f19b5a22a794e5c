// What an edit costs with Tailwind and 1,000 templates, and what scoped CSS costs a render.
// `node bench/styles.js edits` or `scoped` runs one of the two.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { chosen, flagArguments, flags } from './support/flags.js'
import { against, median, printTable } from './support/measure.js'
import { pageNames } from './support/pages.js'

const EDIT_AIM = { most: 0.2 }
const SCOPED_AIM = { most: 1.1 }

const APPS = {
  utilities: 'one Tailwind sheet',
  mixed: 'also 50 scoped sheets with @apply, 100 plain sheets and 50 scripts'
}

function inProcess (script, name) {
  const path = fileURLToPath(new URL(`support/${script}`, import.meta.url))
  return JSON.parse(execFileSync(process.execPath, [path, name, ...flagArguments]))
}

function edits () {
  for (const [kind, description] of Object.entries(APPS)) {
    const runs = Array.from({ length: flags.quick ? 1 : 3 }, () => inProcess('edits-process.js', kind))

    const rows = Object.keys(runs[0]).map(name => {
      const time = median(runs.map(run => run[name])).toFixed(0)
      if (name === 'first') return ['the first build', time, '']
      return [`after ${name}`, time, against(median(runs.map(run => run[name] / run.first)), EDIT_AIM)]
    })
    printTable(`A request with 1,000 templates and ${description} (* misses the aim of at most ${EDIT_AIM.most}×)`, [
      ['', 'ms', 'against the first  '], ...rows
    ])
  }
}

function scoped () {
  const rows = [...pageNames, 'th-for', 'editors'].map(name => {
    const { plain, scoped, sizes } = inProcess('scoped-process.js', name)
    const kilobytes = sizes.map(size => Math.round(size / 1000)).join(' → ')
    return [name, plain.toFixed(1), scoped.toFixed(1), against(scoped / plain, SCOPED_AIM), kilobytes]
  })

  printTable(`A scoped sheet beside each template, against a plain one (* misses the aim of at most ${SCOPED_AIM.most}×)`, [
    ['', 'plain µs', 'scoped µs', 'time  ', 'kB'], ...rows
  ])
}

for (const [name, run] of Object.entries({ edits, scoped })) {
  if (chosen.length === 0 || chosen.includes(name)) run()
}
