// Loaded into each process of a test run in CI. It writes which lines of dist/ ran, for c8 to report.
//
// NODE_V8_COVERAGE would write those of every package too: most of a gigabyte, which takes a minute to read back.
const { randomUUID } = require('node:crypto')
const { existsSync, realpathSync, writeFileSync } = require('node:fs')
const { Session } = require('node:inspector')
const { join } = require('node:path')
const { pathToFileURL } = require('node:url')

const PROJECT = join(__dirname, '..')
const DIST = pathToFileURL(join(PROJECT, 'dist/')).href

/** npm, tsc and the like run nothing of dist/, and counting would only slow them. */
function isInstalledProgram (script) {
  return script !== undefined && existsSync(script) && realpathSync(script).includes('node_modules')
}

function save (coverage) {
  const result = coverage?.result.filter(({ url }) => url.startsWith(DIST)) ?? []
  if (result.length === 0) return

  try {
    writeFileSync(join(PROJECT, 'coverage/tmp', `${randomUUID()}.json`), JSON.stringify({ result }))
  } catch {
    // A test may have given up the right to write here.
  }
}

if (!isInstalledProgram(process.argv[1])) {
  const session = new Session()
  session.connect()
  session.post('Profiler.enable')
  session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })

  process.on('exit', () => session.post('Profiler.takePreciseCoverage', (_error, coverage) => save(coverage)))
}
