// Import, register and the first render of the card page in a new process, against stock @fastify/view with macros.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { flags } from './support/flags.js'
import { against, median, printTable, times } from './support/measure.js'
import { loadPage } from './support/pages.js'

const AIM = { most: 2 }
const ROUNDS = flags.quick ? 5 : 15
const SCRIPT = fileURLToPath(new URL('support/first-render.js', import.meta.url))
const OUTPUT = fileURLToPath(new URL('dist', import.meta.url))

const { folder } = await loadPage('cards')
const templates = { ours: join(folder, 'ours'), stock: join(folder, 'macros') }

function start (side, nodeFlags = []) {
  return JSON.parse(execFileSync(process.execPath, [...nodeFlags, SCRIPT, side, templates[side]]))
}

function playRound (round) {
  const order = round % 2 === 0 ? ['ours', 'stock'] : ['stock', 'ours']
  return Object.fromEntries(order.map(side => [side, start(side).steps]))
}

function compare () {
  // This also brings the files of both into the disk cache.
  assert.equal(start('ours').html, start('stock').html)
  const rounds = Array.from({ length: ROUNDS }, (_, round) => playRound(round))

  function row (label, time, format = ratio => `${times(ratio)}  `) {
    const milliseconds = side => median(rounds.map(round => time(round[side]))).toFixed(1)
    const ratio = median(rounds.map(({ ours, stock }) => time(ours) / time(stock)))
    return [label, milliseconds('ours'), milliseconds('stock'), format(ratio)]
  }

  const allThree = steps => steps.import + steps.register + steps.render
  printTable(`A new process (* misses the aim of at most ${AIM.most}×)`, [
    ['', 'ours, ms', 'stock, ms', 'time against stock  '],
    row('import', steps => steps.import),
    row('register', steps => steps.register),
    row('first render', steps => steps.render),
    row('all three', allThree, ratio => against(ratio, AIM)),
    row('with loading Fastify', steps => steps.fastify + allThree(steps), ratio => against(ratio, AIM))
  ])
}

if (flags.profile) {
  start('ours', ['--cpu-prof', `--cpu-prof-dir=${OUTPUT}`, '--cpu-prof-name=startup.cpuprofile'])
  console.log('Saved as bench/dist/startup.cpuprofile')
} else {
  compare()
}
