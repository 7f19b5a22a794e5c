// `<provide>` and `inject()`: values for all that renders inside a part of the page.
import type { Attribute } from '../html/attribute.js'
import { Attributes } from '../html/attributes.js'
import type { Tag } from '../template/compile/registry.js'
import { simpleTag } from '../template/compile/tags.js'
import type { TagLocation } from '../template/parse/source.js'
import type { TemplateFunction } from '../template/render/host.js'
import { inject, provide } from '../template/render/provided.js'
import type { Render } from '../template/render/render.js'
import type { Body } from '../template/render/slot.js'

export const provideTag: Tag = {
  description: 'Gives each of its attributes to all that renders inside it. `inject("name", fallback)` reads one.',
  compile: (c, node) => simpleTag(c, node, Attributes.list, runProvide)
}

export const injectFunction: TemplateFunction = {
  call: (render, [name, fallback]) => inject(render, String(name), fallback)
}

function runProvide (render: Render, _location: TagLocation, values: readonly Attribute[], body: Body): string {
  const place = render.here()
  for (const { name, value } of values) provide(place, name, value)
  return render.within(place, body)
}
