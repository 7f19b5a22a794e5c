// Requests a second over real HTTP on loopback, against stock @fastify/view. One server process has both apps, which take turns.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import autocannon from 'autocannon'
import { median, printTable, sameOutput, times } from './support/measure.js'

const server = fork(new URL('support/http-server.js', import.meta.url))
const [origins] = await once(server, 'message')

async function serverSeconds () {
  server.send('usage')
  const [{ user, system }] = await once(server, 'message')
  return (user + system) / 1e6
}

async function turn (url, amount) {
  const before = await serverSeconds()
  const start = performance.now()
  const { errors, non2xx } = await autocannon({ url, amount, connections: 10, sampleInt: 5 })
  const seconds = (performance.now() - start) / 1000
  if (errors + non2xx > 0) throw new Error(`${errors + non2xx} requests to ${url} failed`)
  return { perSecond: amount / seconds, perCpuSecond: amount / (await serverSeconds() - before) }
}

const rows = [['', 'ours', 'stock', 'ratio']]
for (const [label, first, path, amount, rounds] of [
  ['card page', 'ours', '/page', 1000, 15],
  ['JSON route', 'ours', '/json', 1500, 201],
  // Two apps that are the same show how much of a difference is noise.
  ['JSON route of a second stock app', 'twin', '/json', 1500, 201]
]) {
  const urls = [origins[first] + path, origins.stock + path]
  await sameOutput(Object.fromEntries(urls.map(url => [url, async () => (await fetch(url)).text()])))
  for (const url of urls) await turn(url, amount * 10)
  const pairs = []
  for (let round = 0; round < rounds; round++) {
    const pair = []
    for (const side of round % 2 === 0 ? [0, 1] : [1, 0]) pair[side] = await turn(urls[side], amount)
    pairs.push(pair)
  }
  for (const [unit, key] of [['a second', 'perSecond'], ['a second of server CPU', 'perCpuSecond']]) {
    const rates = [0, 1].map(side => Math.round(median(pairs.map(pair => pair[side][key]))))
    rows.push([`${label}, ${unit}`, ...rates, times(median(pairs.map(([ours, stock]) => ours[key] / stock[key])))])
  }
}
printTable('Requests over HTTP', rows)
server.disconnect()
