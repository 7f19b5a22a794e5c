// What a tag helper is given.
import { toAttributes, type Attributes } from '../html/attributes.js'
import { toHtml } from '../html/html.js'
import { Html, type Markup } from '../html/markup.js'
import type { ScopedOutput } from '../template/compile/style-scope.js'
import { locate, type TagLocation } from '../template/parse/source.js'
import type { Variables } from '../template/render/frame.js'
import type { Waits } from '../template/render/holes.js'
import { provide } from '../template/render/provided.js'
import { activeRender, type Render, type Surroundings } from '../template/render/render.js'
import type { Body } from '../template/render/slot.js'
import { renderContext, type RenderContext } from './context.js'
import { renderFirst } from './partial.js'

/** What a tag helper is given. */
export interface HelperContext extends RenderContext {
  /** The element's name, in lower case. */
  tag: string
  attrs: Attributes
  /** Renders the body. Uncalled, the body does not run. */
  content: () => Markup
  /**
   * The same markup with its async parts filled in, for a helper that reads or changes it.
   * A promise only if it has to wait.
   */
  settle: (content: Markup) => Markup | Promise<Markup>
  /** A CSS identifier that no other instance has. */
  uid: string
  /** Gives a value to all that this helper renders from here on. */
  provide: (name: string, value: unknown) => void
  /** Renders the first of these templates that exists. It sees `variables`, and what a component sees. */
  partial: (names: string | string[], variables?: Record<string, unknown>) => Markup
  /** Renders a component. */
  component: (name: string, props?: Record<string, unknown> | Attributes) => Markup
}

export interface ComponentRenderer {
  render (render: Render, location: TagLocation, name: unknown, attrs: Attributes): string
}

/** One helper tag in one render. */
export interface TagUse {
  readonly render: Render
  readonly location: TagLocation
  readonly body: Body
  readonly place: Surroundings
  /** For a tag in a template that has a scoped sheet. */
  readonly scoped: ScopedOutput | undefined
}

export function helperContext (use: TagUse, components: ComponentRenderer, attrs: Attributes): HelperContext {
  const { render, location, place, body, scoped } = use

  return Object.assign(renderContext(render, place, location), {
    tag: location.tag,
    attrs,
    uid: render.uid(),
    content: () => markup(use, scoped === undefined ? body : () => scoped.passing(body())),
    settle: content => settled(render, toHtml(content)),
    provide: (name, value) => provide(place, name, value),
    partial: (names, variables) => markup(use, () => renderPartial(use, listOf(names), variables)),
    component: (name, props) => markup(use, () => {
      const text = components.render(render, location, name, toAttributes(props))
      return scoped === undefined ? text : scoped.component(text)
    })
  } satisfies Omit<HelperContext, keyof RenderContext>)
}

/** After an `await` the caller may be a timer, where a throw would end the process. There it fails the render. */
function markup ({ render, location, place }: TagUse, work: () => string): Markup {
  if (!place.part.section.current.open) return new Html('')
  if (activeRender() === render) return new Html(render.within(place, work))

  try {
    return new Html(render.within(place, work))
  } catch (error) {
    render.fail(locate(error, location, place.chain), place)
    return new Html('')
  }
}

function renderPartial ({ render, location, scoped }: TagUse, names: string[], variables?: Variables): string {
  if (scoped === undefined) return renderFirst(render, location, names, variables)

  // The template is compiled with the scope. Markup that the helper hands it is not.
  let marked = variables
  for (const name in variables) {
    const value = variables[name]
    if (value instanceof Html) marked = { ...marked, [name]: new Html(scoped.mark(value.toString())) }
  }
  return scoped.passing(renderFirst(render, location, names, marked, scoped.scope.origin))
}

function listOf (names: string | string[]): string[] {
  return Array.isArray(names) ? names : [names]
}

function settled (render: Render, text: string): Markup | Promise<Markup> {
  if (!render.hasHoles) return new Html(text)

  const waits: Waits = []
  const filled = render.markers!.fillIn(text, waits)
  return waits.length === 0 ? new Html(filled) : Promise.all(waits).then(() => settled(render, filled))
}
