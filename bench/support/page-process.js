// Measures or profiles one page for bench/render.js, and sends it the microseconds of each contestant.
import { contestantsOf, sameHtml } from './contestants.js'
import { chosen, effort, flags } from './flags.js'
import { measure, printTable, times } from './measure.js'
import { loadPage } from './pages.js'
import { profile } from './profile.js'

const [name] = chosen
const page = await loadPage(name)
const contestants = await contestantsOf(page, { rivals: flags.rivals && !flags.profile })
const html = await sameHtml(contestants)

if (flags.profile) {
  await profile(name, contestants.ours)
} else {
  const result = await measure(contestants, effort)
  printTable(`${name}: ${page.title} (${(html.length / 1000).toFixed(1)} kB)`, [
    ['', 'µs', 'time against ours'],
    ...Object.entries(result).map(([contestant, time]) => [contestant, time.toFixed(1), times(time / result.ours)])
  ])
  process.send(result)
}
