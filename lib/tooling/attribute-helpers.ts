// Lists the helpers that are written as an attribute.
import type { Registry, Tag } from '../template/compile/registry.js'

export interface AttributeHelper {
  /** Empty for a helper that any element can have. */
  readonly element: string
  readonly attribute: string
  readonly tag: Tag
}

export function attributeHelpers (tags: Registry): AttributeHelper[] {
  return tags.selectors().map(selector => {
    const [element = '', attribute = ''] = selector.slice(0, -1).split('[')
    return { element, attribute, tag: tags.attribute(element, attribute)! }
  })
}
