// Marks the elements that a helper makes. They exist only once it has run, so this is done in its result.
//
// Its body is left alone: what the template wrote there is marked already, and the rest belongs to other files.
import { Tokenizer } from '../../../html/tokenizer.js'
import { getOrMake } from '../../../support/maps.js'
import type { ScopedOutput, StyleScope } from '../../../template/compile/style-scope.js'
import type { TagLocation } from '../../../template/parse/source.js'
import { withComplete } from '../../../template/render/late.js'
import type { Render } from '../../../template/render/render.js'
import { UNSTYLED } from './elements.js'

interface StartTag {
  readonly name: string
  /** All from its `<` to its `>`. */
  readonly text: string
  readonly nameEnd: number
}

/** The attributes of instances, which must stay next to the name of their element. */
const INSTANCES = /(?: data-th-[\w-]+="[^"]*")*/y

/** The name of a start tag that has only text and its end tag after it. */
const LONE_ELEMENT = /^<([a-z][a-z\d-]*)(?=[\s>][^<]*(?:<\/[^<]*)?$)/

export class HelperOutput implements ScopedOutput {
  /** The texts that only pass through the helper. */
  readonly #passing: string[] = []

  constructor (
    private readonly render: Render,
    private readonly location: TagLocation,
    readonly scope: StyleScope
  ) {}

  passing (text: string): string {
    this.#passing.push(text)
    return text
  }

  component (text: string): string {
    return this.passing(this.scope.markFirst(this.render, this.location, text))
  }

  mark (text: string): string {
    const { render, location } = this
    if (this.#passing.includes(text)) return text
    if (!render.hasHoles) return this.#mark(text, this.#passing)

    return withComplete(render, location, [text], complete => {
      return this.#mark(complete, this.#passing.map(part => render.markers!.fillIn(part, [])))
    })
  }

  #mark (text: string, passing: readonly string[]): string {
    const { attributes } = this.scope

    // Most helpers print just their own element, and that needs no tokenizer.
    const lone = LONE_ELEMENT.exec(text)
    if (lone?.[1] === this.location.tag && isStyled(this.location.tag)) {
      return withAttributes(text, text.includes(attributes) ? [] : [lone[0].length], attributes)
    }

    const made = tagsAround(text, passing, this.location.tag)
    const unmarked = made.filter(tag => !tag.text.includes(attributes))
    return withAttributes(text, unmarked.map(({ nameEnd }) => nameEnd), attributes)
  }
}

/** `text` with the attributes in each element whose name ends at one of these offsets. */
export function withAttributes (text: string, nameEnds: readonly number[], attributes: string): string {
  let result = ''
  let done = 0

  for (const nameEnd of nameEnds) {
    INSTANCES.lastIndex = nameEnd
    INSTANCES.test(text)

    result += text.slice(done, INSTANCES.lastIndex) + attributes
    done = INSTANCES.lastIndex
  }
  return result + text.slice(done)
}

/** The tags of a text that are in none of `passing`. `element` is the name of the helper's tag. */
function tagsAround (text: string, passing: readonly string[], element: string): StartTag[] {
  const parts = passing.map(part => part.trim()).filter(part => part.includes('<'))
  const met: string[] = []
  const tags = startTags(text, parts, met)

  const changed = parts.filter(part => !met.includes(part)).flatMap(part => startTags(part))
  if (changed.length === 0) return tags

  // A helper that prints its own element again has not taken that from its body.
  const own = tags[0]?.name === element ? 1 : 0
  return [...tags.slice(0, own), ...without(tags.slice(own), changed)]
}

/** The tags that can be styled. It passes over each of `skipped` that stands in the text, and adds that to `met`. */
function startTags (text: string, skipped: readonly string[] = [], met?: string[]): StartTag[] {
  const html = new Tokenizer()
  const tags: StartTag[] = []
  const parts = skipped.map(part => ({ part, start: text.indexOf(part) }))
  html.feed(text)

  for (let token = html.next(); token !== undefined; token = html.next()) {
    const { kind, name, start, end } = token
    const around = parts.find(each => each.start !== -1 && each.start <= start)

    if (around !== undefined) {
      const after = around.start + around.part.length
      met?.push(around.part)
      around.start = text.indexOf(around.part, after)

      html.enter('')
      html.feed(text, Math.max(after, start))
    } else if (kind === 'start-tag') {
      html.skipAttributes()
      if (isStyled(name)) tags.push({ name, text: text.slice(start, html.offset), nameEnd: end })
    }
  }
  return tags
}

/** The marker of a placeholder or a stack looks like a tag with a quote in its name. */
function isStyled (name: string): boolean {
  return name !== '' && !UNSTYLED.has(name) && !name.includes('"')
}

/** For a helper that has changed its body, as a read-only form does: the tags that did not come from `body`. */
function without (tags: readonly StartTag[], body: readonly StartTag[]): StartTag[] {
  // Mostly only attributes were changed, and the body's elements still stand in a row.
  const start = tags.findIndex((_, index) => body.every(({ name }, offset) => tags[index + offset]?.name === name))
  if (start !== -1) return tags.toSpliced(start, body.length)

  // Otherwise each is known again by its text, or else as the first that is left of its name.
  const left = new Set(tags)

  function takeOut (wanted: readonly StartTag[], key: 'text' | 'name'): StartTag[] {
    const byKey = new Map<string, StartTag[]>()
    for (const tag of [...left].reverse()) getOrMake(byKey, tag[key], () => []).push(tag)

    return wanted.filter(tag => {
      const found = byKey.get(tag[key])?.pop()
      return found === undefined || !left.delete(found)
    })
  }

  takeOut(takeOut(body, 'text'), 'name')
  return [...left]
}
