// Gives an engine its components, and the tags for them.
import type { Engine } from '../template/engine.js'
import { Components, type ComponentsOptions } from './components.js'
import { fillTag } from './fill-tag.js'
import { propsTag } from './props-tag.js'
import { namedTag, pickedTag } from './tags.js'

export function installComponents (engine: Engine, options: ComponentsOptions): Components {
  const components = new Components(engine, options)
  const { tags } = engine
  const picked = pickedTag(components)
  tags.addPrefix(components.prefix, namedTag(components))
  tags.addElement(`${components.prefix}component`, picked)
  tags.addElement(`${components.prefix}slot`, fillTag)
  tags.addStatement('component', picked)
  tags.addStatement('slot', fillTag)
  tags.addStatement('props', propsTag)
  return components
}
