// Compiles `<cache>`.
import { hashOf } from '../files/file.js'
import { attribute } from '../html/attribute.js'
import type { Attributes } from '../html/attributes.js'
import { attributeBag, literalBag } from '../template/compile/attributes.js'
import { frameSnapshot } from '../template/compile/bodies.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import type { Analysis } from '../template/compile/analysis.js'
import { freeNames } from '../template/compile/free-names.js'
import { compileTemplate } from '../template/compile/index.js'
import type { Tag } from '../template/compile/registry.js'
import { objectOf } from '../template/compile/scope.js'
import { writeCall } from '../template/compile/tags.js'
import type { AttributeNode, HelperNode, Node, NodeList } from '../template/parse/nodes.js'
import { walk } from '../template/parse/tree.js'
import type { Context } from '../template/render/context.js'
import type { Frame, Variables } from '../template/render/frame.js'
import { withComplete } from '../template/render/late.js'
import { variableNames } from '../template/render/names.js'
import type { Render } from '../template/render/render.js'
import { OWN_ATTRIBUTES, readAttributes } from './attributes.js'
import { bodyOf, findRefused } from './body.js'
import type { Cache } from './cache.js'
import { CacheTag } from './use.js'

/** All but its code, which the checker has no need of. */
export const CACHE_SYNTAX: Omit<Tag, 'compile'> = {
  description: 'Stores its body, with its assets. The attributes are the key, and all that the body can see.',
  attributes: {
    ttl: 'How long it is fresh: seconds, or "30s", "10m", "2h", "1d". The default is 5 minutes.',
    stale: 'For so long after that, the old entry is served while one render renews it.',
    tags: 'The names by which `invalidate` drops it, with spaces or commas between, or a list.'
  },
  isolatesBody: OWN_ATTRIBUTES
}

/** A cache in a macro that calls itself is met again in its own body. */
const compiling = new Map<NodeList, CacheTag>()

export function cacheTag (cache: Cache): Tag {
  return { ...CACHE_SYNTAX, compile: (c, node) => compileCache(c, node, cache) }
}

function compileCache (c: TemplateCompiler, node: HelperNode, cache: Cache): void {
  const refused = findRefused(node)
  if (refused !== undefined) return c.report(refused.node, refused.error)

  // What is written out is read now too, for the checker.
  const written = node.attributes.children.filter(child => child.typename === 'Attribute')
  for (const each of written) {
    const literal = literalBag([each])
    if (literal !== undefined) c.attempt(each, () => readAttributes(literal))
  }

  const variables = variablesOf(written)
  const tree = bodyOf(node, variables)
  const tag = compiling.get(node.body) ?? compileBody(c, node, tree, cache)
  const { location } = tag

  function run (render: Render, given: Attributes, values: Variables, context: Context, frame?: Frame): string {
    return withComplete(render, location, [given], attrs => {
      return cache.render(render, tag, readAttributes(attrs), { values, context, frame })
    })
  }

  // The page's variables are only looked at, to refuse a body that reads one. Those in locals must be named here.
  const outside = namesReadBy(tree, c.analysis).filter(name => !variables.has(name))
  const values = objectOf(outside.map(name => [name, c.scope.read(name)]))
  const frame = c.analysis.needsFrame(node.body) ? frameSnapshot(c) : 'undefined'
  const attrs = attributeBag(c, node)
  writeCall(c, node, () => `${c.constant(run)}(render, ${attrs}, ${values}, context, ${frame})`)
}

function compileBody (c: TemplateCompiler, node: HelperNode, tree: NodeList, cache: Cache): CacheTag {
  const file = `${hashOf(c.source.text)} ${cache.sources.idOf(c.source)}`
  const tag = new CacheTag(c.source.location(node, node.name), file)

  compiling.set(node.body, tag)
  try {
    const body = compileTemplate(c.engine, c.source, tree)
    c.problems.push(...body.problems)
    tag.body = body
    return tag
  } finally {
    compiling.delete(node.body)
  }
}

function variablesOf (attributes: AttributeNode[]): Set<string> {
  const given = attributes.filter(({ name }) => !OWN_ATTRIBUTES.includes(name.toLowerCase()))
  return new Set(given.flatMap(({ name }) => variableNames(attribute(name, undefined))))
}

/** With those of the includes and partials that are compiled into it. */
function namesReadBy (tree: Node, analysis: Analysis): string[] {
  const names = [...freeNames(tree).keys()]

  walk(tree, node => {
    const inlined = analysis.inlined.get(node)
    if (inlined !== undefined) names.push(...namesReadBy(inlined.tree, inlined.analysis))
  })
  return [...new Set(names)]
}
