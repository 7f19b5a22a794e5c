// A large sitemap and a large CSV, each served to a slow client by a server whose heap is capped.
import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { get } from 'node:http'
import { cpus } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'

const ROWS = 1_000_000
const ENTRIES = 500_000
const HEAP_CAP_MB = 128
/** The client reads nothing at first, and then no faster than this. */
const STALL_MS = 500
const BYTES_PER_MS = 8000

/** Reads a reply slowly, hands each line to `onLine`, and gives its size. */
async function readSlowly (url, onLine) {
  const [response] = await once(get(url), 'response')
  assert.equal(response.statusCode, 200)
  await sleep(STALL_MS)
  const start = performance.now()
  let bytes = 0
  let rest = ''
  for await (const chunk of response) {
    const lines = (rest + chunk.toString('latin1')).split('\n')
    rest = lines.pop()
    for (const line of lines) onLine(line)
    bytes += chunk.length
    const early = bytes / BYTES_PER_MS - (performance.now() - start)
    if (early > 0) await sleep(early)
  }
  return bytes
}

const readCsv = path => async origin => {
  let rows = -1
  const bytes = await readSlowly(origin + path, line => assert(++rows === 0 || line.startsWith(`${rows},`)))
  assert.equal(rows, ROWS)
  return bytes
}

async function readSitemap (origin) {
  const parts = []
  let bytes = await readSlowly(`${origin}/sitemap.xml`, line => parts.push(...line.match(/\/sitemap-\d+\.xml/) ?? []))
  let urls = 0
  for (const part of parts) bytes += await readSlowly(origin + part, line => assert(!line.startsWith('<url>') || line.includes(`/products/${++urls}/`)))
  assert.equal(urls, ENTRIES)
  return bytes
}

async function measure (read, capped) {
  const server = fork(new URL('support/streams-server.js', import.meta.url), [ROWS, ENTRIES], { execArgv: capped ? [`--max-old-space-size=${HEAP_CAP_MB}`] : [] })
  try {
    const [origin] = await once(server, 'message')
    const bytes = await read(origin)
    server.send('report')
    const [usage] = await once(server, 'message')
    return { bytes, capped, ...usage }
  } finally {
    server.kill()
  }
}

const results = {
  'sitemap, index and parts': await measure(readSitemap, true),
  'reply.csv': await measure(readCsv('/csv'), true),
  'csv-stringify, piped': await measure(readCsv('/piped'), true),
  'csv-stringify, whole': await measure(readCsv('/whole'), false)
}

const megabytes = bytes => Math.round(bytes / 2 ** 20)
console.log(`${ENTRIES} sitemap entries and ${ROWS} CSV rows, read at ${BYTES_PER_MS / 1000} MB/s. Node ${process.version}, ${cpus()[0].model}.`)
console.table(Object.fromEntries(Object.entries(results).map(([name, { bytes, capped, heap, rss, cpu }]) => [name, {
  'heap cap MB': capped ? HEAP_CAP_MB : null,
  'sent MB': megabytes(bytes),
  'peak heap MB': megabytes(heap),
  'peak RSS MB': megabytes(rss),
  'server CPU s': Number(cpu.toFixed(1))
}])))
const ratio = (key, other) => `${(results['reply.csv'][key] / results[other][key]).toFixed(2)}×`
console.log(`reply.csv takes ${ratio('heap', 'csv-stringify, whole')} the heap of building the file whole, and ${ratio('cpu', 'csv-stringify, piped')} the CPU of piping csv-stringify.`)
