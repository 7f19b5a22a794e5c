// Evaluates the attributes of a helper tag.
import { attribute, isAttributeName } from '../../../html/attribute.js'
import type { AttributeNode, HelperNode } from '../../../template/parse/nodes.js'
import { nameKey, variableNames } from '../../../template/render/names.js'
import { union, type Value } from '../types/value.js'
import { Variables } from '../types/variables.js'
import { declaredAt, type Visit } from './visit.js'

export interface GivenAttribute {
  readonly name: string
  readonly value: Value
  /** Undefined for one that a spread or a render call gives. */
  readonly node?: AttributeNode
}

export class GivenAttributes {
  readonly list: GivenAttribute[] = []
  /** A spread may bring any other. */
  isOpen = false

  addAll ({ members, isOpen }: Variables): this {
    for (const [name, { value }] of members) this.list.push({ name, value })
    this.isOpen ||= isOpen
    return this
  }

  /** In any spelling. There are several where they stand on conditions. */
  named (name: string): GivenAttribute[] {
    return this.list.filter(each => nameKey(each.name) === nameKey(name))
  }

  valueOf (name: string): Value | undefined {
    const found = this.named(name)
    return found.length === 0 ? undefined : union(found.map(({ value }) => value))
  }

  /** As a partial gets them: `due-days` is `dueDays`. */
  toVariables ({ file }: Pick<Visit, 'file'>, without: readonly string[] = []): Variables {
    const variables = new Variables()
    variables.isOpen = this.isOpen

    for (const { name, value, node } of this.list) {
      if (!isAttributeName(name) || without.includes(name.toLowerCase())) continue

      const member = { value, declaration: node && declaredAt(file, node) }
      for (const each of variableNames(attribute(name, undefined))) variables.add(each, member)
    }
    return variables
  }
}

export function attributesOf (outer: Visit, tag: HelperNode): GivenAttributes {
  const given = new GivenAttributes()

  const onAttribute: Visit['onAttribute'] = (visit, node) => {
    const value = visit.flow.evaluate(visit, node.value)
    if (node.typename === 'Attribute') given.list.push({ name: node.name, value, node })
    else given.addAll(new Variables().spread(value))
  }
  outer.flow.walk({ ...outer, onAttribute }, tag.attributes)
  return given
}
