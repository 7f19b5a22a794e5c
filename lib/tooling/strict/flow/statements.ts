// Walks the statements of a template, and keeps its variables as Nunjucks would.
import { getOrMake } from '../../../support/maps.js'
import { assignedBelow } from '../../../template/compile/analysis.js'
import type {
  ExtensionNode, ForNode, IfNode, Node, NodeList, SetNode, SwitchNode
} from '../../../template/parse/nodes.js'
import { LOOP } from '../types/built-ins.js'
import { entryOf, isDict, itemAt, itemOf } from '../types/members.js'
import { NOTHING, union, UNKNOWN, type Member, type Value } from '../types/value.js'
import { evaluate, underCondition } from './expressions.js'
import { Macro } from './macros.js'
import { checkLoop, print } from './printing.js'
import { Scope } from './scope.js'
import { walkTag } from './tags.js'
import { define, extend, importAll, importSome, include, walkBlock } from './templates.js'
import { declaredAt, inBody, type Visit } from './visit.js'

const assigned = new WeakMap<Node, Set<string>>()

export function walkStatement (visit: Visit, node: Node): void {
  visit.flow.onStatement?.(visit, node)

  switch (node.typename) {
    case 'Root': case 'NodeList': return node.children.forEach(child => walkStatement(visit, child))
    case 'Output': return node.children.forEach(child => print(visit, child))
    case 'If': case 'IfAsync': return walkIf(visit, node)
    case 'Switch': return walkSwitch(visit, node)
    case 'For': case 'AsyncEach': case 'AsyncAll': return walkLoop(visit, node)
    case 'Set': return walkSet(visit, node)
    case 'Macro': return define(visit, node.name, node.name.value, { value: [new Macro(node, visit)] })
    case 'Block': return walkBlock(visit, node)
    case 'Extends': return extend(visit, node)
    case 'Include': return include(visit, node)
    case 'Import': return importAll(visit, node)
    case 'FromImport': return importSome(visit, node)
    case 'Helper': return walkTag(visit, node)
    case 'CallExtension': case 'CallExtensionAsync': return walkExtension(visit, node)
    // What follows stands in the attributes of a helper, where `if` and `for` may be around it.
    case 'Attribute': case 'Spread': return visit.onAttribute?.(visit, node)
    default: evaluate(visit, node)
  }
}

function walkIf (visit: Visit, node: IfNode): void {
  walkBranches(underCondition(visit, node.cond), node, [node.body, node.else_])
}

function walkSwitch (visit: Visit, node: SwitchNode): void {
  const inner = underCondition(visit, node.expr)
  for (const { cond } of node.cases) evaluate(inner, cond)
  walkBranches(inner, node, [...node.cases.map(({ body }) => body), node.default])
}

/** Afterwards a variable has what any branch has set, or what it had. Null is a branch that does nothing. */
function walkBranches (visit: Visit, node: Node, branches: Array<NodeList | IfNode | null>): void {
  const { scope } = visit
  const variables = [...assignedIn(node)].map(name => {
    const { own } = scope.targetOf(name)
    return { name, own, before: own.get(name), after: new Array<Member>() }
  })

  for (const branch of branches) {
    if (branch !== null) walkStatement(visit, branch)

    for (const { name, own, before, after } of variables) {
      const member = scope.get(name)
      // Where the data is not known, it may have the name.
      if (member !== undefined || scope.known !== 'all') after.push(member ?? { value: UNKNOWN })
      if (before === undefined) own.delete(name)
      else own.set(name, before)
    }
  }

  for (const { name, own, after } of variables) {
    const first = after.find(({ isUncached }) => !isUncached) ?? after[0]
    if (first !== undefined) own.set(name, { ...first, value: union(after.map(({ value }) => value)) })
  }
}

function walkLoop (visit: Visit, node: ForNode): void {
  const { flow, file } = visit
  const before = flow.doubts
  const list = evaluate(visit, node.arr)
  const mayNotRun = visit.mayNotRun || flow.doubts > before
  checkLoop(visit, node, list)

  const scope = new Scope(visit.scope, 'loop')
  const names = node.name.typename === 'Array' ? node.name.children : [node.name]
  const values = node.name.typename === 'Array' ? names.map((_, index) => partOf(list, index)) : [itemOf(list)]

  // A turn sees what the one before it has set.
  for (const name of assignedIn(node)) {
    const earlier = scope.get(name)
    const value = earlier === undefined && scope.known === 'all' ? NOTHING : union([earlier?.value ?? [], UNKNOWN])
    scope.targetOf(name).own.set(name, { ...earlier, value })
  }

  scope.own.set('loop', { value: LOOP })
  for (const [index, name] of names.entries()) {
    scope.own.set(name.value, { value: values[index]!, declaration: declaredAt(file, name) })
  }
  walkBranches({ ...visit, scope, mayNotRun }, node, [node.body, node.else_])
}

/** For `{% for a, b in list %}`, which takes a list of pairs or a dict. */
function partOf (list: Value, index: number): Value {
  return union(list.map(shape => isDict(shape) ? entryOf([shape])[index] ?? NOTHING : itemAt(itemOf([shape]), index)))
}

function walkSet (visit: Visit, node: SetNode): void {
  const given = node.value ?? node.body
  const value = given === undefined ? UNKNOWN : evaluate(visit, given)

  for (const target of node.targets) {
    if (target.typename !== 'Symbol') continue
    visit.scope.targetOf(target.value).own.set(target.value, { value, declaration: declaredAt(visit.file, target) })
  }
}

/** An extension can read its arguments as it likes, and give any variable to its bodies and to what follows. */
function walkExtension (visit: Visit, node: ExtensionNode): void {
  visit.scope.top.doubt('most')
  for (const argument of node.args?.children ?? []) evaluate({ ...visit, mayNotRun: true }, argument)

  for (const body of node.contentArgs) {
    const inner = inBody(visit)
    inner.scope.doubt('some')
    if (body !== null) walkStatement(inner, body)
  }
}

function assignedIn (node: Node): Set<string> {
  return getOrMake(assigned, node, () => assignedBelow(node))
}
