import { Readable } from 'node:stream'
import fc from 'fast-check'
import t from 'tap'
import { download, serve } from './support.js'

const csv = async (t, rows, options) => (await download(t, reply => reply.csv(rows, { bom: false, ...options }))).body

/** Reads RFC 4180. */
function read (text) {
  const rows = [[]]
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/gy)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain)
    if (end !== ',') rows.push([])
  }
  return rows.slice(0, -1)
}

t.test('a file that Excel reads', async t => {
  const rows = [{ email: 'zoé@example.org', joined: new Date('2024-03-01T10:00Z'), password: 'secret' }]
  const response = await download(t, reply => reply.csv(rows, { name: 'list.csv', columns: ['email', 'joined'] }))
  t.match(response.headers, { 'content-type': 'text/csv; charset=utf-8', 'content-disposition': 'attachment; filename=list.csv' })
  t.strictSame([...response.rawPayload.subarray(0, 3)], [0xEF, 0xBB, 0xBF])
  t.equal(response.rawPayload.toString('utf8', 3), 'email,joined\r\nzoé@example.org,2024-03-01T10:00:00.000Z\r\n')
})

t.test('takes any iterable', async t => {
  const rows = [{ a: 1 }, { a: 2 }]
  function * reused () {
    const row = {}
    for (row.a of [1, 2]) yield row
  }
  const web = new ReadableStream({ start (controller) { for (const row of rows) controller.enqueue(row); controller.close() } })
  for (const source of [rows, new Set(rows), reused(), (async function * () { yield * rows })(), Readable.from(rows), web]) {
    t.equal(await csv(t, source), 'a\r\n1\r\n2\r\n')
  }
})

t.test('columns', async t => {
  const rows = [{ a: 1, 'b.c': 2, d: { e: 3 } }]
  t.equal(await csv(t, rows, { columns: ['b.c', { key: 'a', header: 'A, first' }, { header: 'E', value: row => row.d.e }, 'none'] }), 'b.c,"A, first",E,none\r\n2,1,3,\r\n')
  t.equal(await csv(t, [[1, 2], [3]], { columns: ['a', 'b'] }), 'a,b\r\n1,2\r\n3,\r\n')
  t.equal(await csv(t, [[1, 2], [3]]), '1,2\r\n3\r\n')
  t.equal(await csv(t, [{ a: 1, b: 2 }, { b: 3 }], { header: false, delimiter: ';' }), '1;2\r\n;3\r\n')
  t.equal(await csv(t, [], { columns: ['a', 'b'] }), 'a,b\r\n')
  t.equal(await csv(t, []), '')
  t.equal(await csv(t, [{ a: null }, { a: 'x' }]), 'a\r\n""\r\nx\r\n', 'a lone empty cell is no blank line')
})

t.test('cells', async t => {
  class Id { toString () { return 'id-1' } }
  const cases = [
    [-5, '-5'], [-1.5e-9, '-1.5e-9'], [-12n, '-12'], ['-12.50', '-12.50'], ['-12,50', '-12,50'], [0, '0'], [true, 'true'], [false, 'false'],
    [null, ''], [undefined, ''], [-Infinity, '\'-Infinity'], [new Id(), 'id-1'], [{ toJSON: () => '-0.10' }, '-0.10'],
    [{ a: [1n] }, '{"a":["1"]}'], [['=1'], '["=1"]'], [Object.create(null), '{}'], [{ toString: () => '=1' }, '\'=1'], ['a=1', 'a=1'],
    ...['=1+1', '+44 20', '-2+3', '-1\n=2', '@SUM(A1)', '\t=1', '\r1', ' =1', '\0=1', '＝1', '－1'].map(text => [text, `'${text}`])
  ]
  t.strictSame(read(await csv(t, cases.map(([value]) => [value, 'end']))), cases.map(([, text]) => [text, 'end']))
  t.equal(await csv(t, [{ '=cmd': 'a;=1', b: 'a\t=1' }]), '\'=cmd,b\r\n"a;=1","a\t=1"\r\n', 'headers too, and no other delimiter starts a cell')
})

t.test('any text comes back, at most behind an apostrophe', async t => {
  let rows
  const app = await serve(t, reply => reply.csv(rows, { bom: false }))
  const cell = fc.string({ unit: fc.constantFrom(...'ab"\',;\r\n\t =+-@é報') })
  await fc.assert(fc.asyncProperty(fc.array(fc.tuple(cell, cell)), async given => {
    rows = given
    const cells = read((await app.inject('/')).body).flat()
    return cells.length === given.length * 2 &&
      given.flat().every((text, index) => [text, `'${text}`].includes(cells[index]) && !/^\s*[=+@-]/.test(cells[index]))
  }), { seed: 6, numRuns: 200 })
  t.pass()
})

t.test('bad input is a coded error that names the row', async t => {
  for (const [rows, options, code, message] of [
    ['a,b', {}, 'FST_TH_DOWNLOAD', '`reply.csv` cannot send "a,b".'],
    [Promise.resolve([]), {}, 'FST_TH_DOWNLOAD', 'Await it first.'],
    [[{ a: 1 }, null], {}, 'FST_TH_DOWNLOAD', 'Row 2 of the CSV is null.'],
    [[Promise.resolve({})], {}, 'FST_TH_DOWNLOAD', 'Row 1 of the CSV is Promise'],
    [[{ a: 1 }, { a: 1, b: 2 }], {}, 'FST_TH_DOWNLOAD', 'Row 2 of the CSV has the key "b"'],
    [[[1], { a: 1 }], {}, 'FST_TH_DOWNLOAD', 'the first row was a list'],
    [[[1, 2]], { columns: ['a'] }, 'FST_TH_DOWNLOAD', 'has 2 cells, but `columns` names only 1.'],
    [[{ joined: new Date(NaN) }], {}, 'FST_TH_DOWNLOAD', 'in column "joined"'],
    [[[() => 1]], {}, 'FST_TH_DOWNLOAD', 'in column 1 that cannot be written: it is a function'],
    [[{}], { columns: [{ header: 'a', value: async () => { throw new Error('late') } }] }, 'FST_TH_DOWNLOAD', 'it is a promise'],
    [[], { columns: [] }, 'FST_TH_OPTION', '`columns`'],
    [[], { columns: ['a', { header: 'b' }] }, 'FST_TH_OPTION', '`columns[1].key`'],
    [[], { delimiter: '"' }, 'FST_TH_OPTION', '`delimiter`']
  ]) {
    const response = await download(t, reply => reply.csv(rows, { name: 'a.csv', ...options }))
    t.match(response.json(), { statusCode: 500, code, message })
    t.notOk(response.headers['content-disposition'])
  }
})

t.test('no value is written as nothing, or garbled', async t => {
  const row = { set: new Set(['a', 'b']), map: new Map([['k', new Set([1n])]]), bytes: new TextEncoder().encode('=é') }
  t.strictSame(read(await csv(t, [row]))[1], ['["a","b"]', '{"k":["1"]}', '\'=é'])
  class Model {
    get id () { return 7 }
  }
  t.equal(await csv(t, [new Model()], { columns: ['id'] }), 'id\r\n7\r\n')
  for (const [rows, message] of [[[new Model()], /Row 1 .* no keys/], [[new Set([1])], /Row 1 .* is Set/], [[{ id: Buffer.from([255]) }], /"id" .* not text/]]) {
    t.match(JSON.parse(await csv(t, rows)), { code: 'FST_TH_DOWNLOAD', message })
  }
})
