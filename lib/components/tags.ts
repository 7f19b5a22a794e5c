// The tags that use a component: `<x-panel>`, `<x-component is="…">` and `{% component %}`.
import type { Attributes } from '../html/attributes.js'
import { isLiteral } from '../template/compile/attributes.js'
import type { StyleScope } from '../template/compile/style-scope.js'
import type { HelperNode } from '../template/parse/nodes.js'
import type { TagLocation } from '../template/parse/source.js'
import { listNode } from '../template/parse/tree.js'
import { withComplete } from '../template/render/late.js'
import type { Render } from '../template/render/render.js'
import type { Slot, Slots } from '../template/render/slot.js'
import type { ComponentTag } from './component.js'
import type { Components } from './components.js'
import { compileUse, compileWithBag } from './use.js'

type RenderPicked = (render: Render, location: TagLocation, given: Attributes, slot: Slot, slots: Slots) => string

export function namedTag (components: Components): ComponentTag {
  const nameOf = (element: string): string => element.slice(components.prefix.length)

  return {
    isComponent: true,
    exists: element => components.has(nameOf(element)),
    componentIn: node => nameOf(node.name),
    compile: (c, node) => compileUse(c, node, components, nameOf(node.name)),
    printsText (node) {
      try {
        return components.get(nameOf(node.name)).printsText
      } catch {
        // Compiling the tag reports that.
        return false
      }
    }
  }
}

export function pickedTag (components: Components): ComponentTag {
  function picker (scope: StyleScope | undefined): RenderPicked {
    return (render, location, given, slot, slots) => withComplete(render, location, [given], attrs => {
      return components.render(render, location, attrs.get('is'), attrs.without('is'), slot, slots, scope)
    })
  }

  return {
    description: 'Renders the component that `is` names, with the other attributes and the body.',
    attributes: { is: 'The name of the component, without the prefix.' },
    isComponent: true,
    firstArgument: 'is',
    componentIn: node => literalPick(node)?.name,
    compile (c, node) {
      const known = literalPick(node)
      if (known === undefined) compileWithBag(c, node, c.constant(picker(node.styleScope)), c.location(node))
      else compileUse(c, known.node, components, known.name)
    }
  }
}

/** For a tag whose `is` is written out: that name, and the tag without it. */
export function literalPick (node: HelperNode): { name: unknown, node: HelperNode } | undefined {
  const { children } = node.attributes
  const attributes = children.filter(child => child.typename === 'Attribute')
  const [is, another] = attributes.filter(({ name }) => name.toLowerCase() === 'is')
  if (is === undefined || another !== undefined || !isLiteral(is)) return undefined

  const others = listNode(children.filter(child => child !== is))
  return { name: is.value.value, node: { ...node, attributes: others } }
}
