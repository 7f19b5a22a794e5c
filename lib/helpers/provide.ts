// `<provide>` and `inject()`: values for all that renders inside a part of the page.
import { Attributes } from '../html/attributes.js'
import { simpleTag } from '../template/compile/helpers.js'
import type { Tag } from '../template/compile/registry.js'
import type { TemplateFunction } from '../template/engine.js'
import { inject, provide } from '../template/render/provided.js'

export const provideTag: Tag = {
  description: 'Gives each of its attributes to all that renders inside it. `inject("name", fallback)` reads one.',
  compile: (c, node) => simpleTag(c, node, attrs => Attributes.list(attrs), (render, _site, values, body) => {
    const place = render.here()
    for (const { name, value } of values) provide(place, name, value)
    return render.within(place, body)
  })
}

export const injectFunction: TemplateFunction = {
  call: (render, [name, fallback]) => inject(render, name as string, fallback)
}
