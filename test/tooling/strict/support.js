// Makes apps with source files and templates, in which `«CODE»` marks each problem that is expected.
import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import { PROJECT, projectWith } from '../../support/docs.js'
import { planted } from '../support.js'

export const TSCONFIG = JSON.stringify({
  compilerOptions: { strict: true, module: 'nodenext', target: 'es2022', lib: ['es2022'], types: [], skipLibCheck: true },
  include: ['src']
})

/** A project on the disk, and the problems that its marks stand for. `packages` are linked under the names of their keys. */
export function markedProject (t, marked, packages = {}) {
  const { files, expected } = planted(marked)
  const { root } = projectWith(t, files)

  for (const [name, installed] of Object.entries(packages)) {
    const link = join(root, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(PROJECT, 'node_modules', installed), link, 'junction')
  }
  return { root, expected }
}

export function placeOf ({ template, file, line, column, code }) {
  return `${file ?? `views/${template}`}:${line}:${column} ${code}`
}

/** Asserts that the strict check of an app finds just the marked problems, and gives them. */
export async function expectMarked (t, marked, { options, setup, packages, roots = [] } = {}) {
  const { root, expected } = markedProject(t, marked, packages)
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(tagHelpers, { root: ['views', ...roots].map(folder => join(root, folder)), ...options })
  await setup?.(app)

  const problems = await app.tagHelpers.check({ strict: true })
  const found = problems.map(placeOf)
  t.strictSame(problems.filter(problem => !expected.includes(placeOf(problem))), [], 'no false report')
  t.strictSame(expected.filter(place => !found.includes(place)), [], 'nothing is missed')
  t.equal(found.length, new Set(found).size, 'each is reported once')
  return problems
}

/** Each case becomes a page of its own, named by its group, and a route that gives it `data`. */
export function pagesOf (groups, data) {
  const pages = Object.entries(groups).flatMap(([group, cases]) => cases.map((text, index) => [`${group}-${index}`, text]))
  return {
    files: Object.fromEntries(pages.map(([name, text]) => [`views/${name}.njk`, text])),
    routes: pages.map(([name]) => `app.get('/${name}', (_request, reply) => reply.view('${name}', ${data}))`).join('\n')
  }
}
