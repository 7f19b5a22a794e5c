// Marks the first element of each instance, so that the browser can start it with its data.
import { Attributes } from '../../html/attributes.js'
import { escapeAttribute } from '../../html/escape.js'
import { fault, messageOf } from '../../support/errors.js'
import { newToken } from '../../support/random.js'
import { locate, type TagLocation } from '../../template/parse/source.js'
import { withComplete } from '../../template/render/late.js'
import type { Render } from '../../template/render/render.js'
import { intoFirstElement } from './first-element.js'

/** The attributes of the instances that an element has already. */
const MARKS = /(?: data-th-[\w-]+="[^"]*")*/y

/** One rendering of a template that has a client script. */
export class Instance {
  #data: Record<string, unknown> | undefined
  #json = '{}'
  /** Where `{% client %}` ran, if it did. */
  #givenAt: TagLocation | undefined
  #isMarked = false
  /** The holes of the `{% client %}` tags that wait for text among their data. */
  #waiting = ''
  /** What stands in each element that may turn out to be the first. */
  #candidate: string | undefined

  /** `isNested` says that a `{% client %}` stands inside a statement or a tag, whose body may run late. */
  constructor (private readonly attribute: string, private readonly isNested: boolean) {}

  /** `{% client %}`. A second one adds to the first. */
  give (render: Render, location: TagLocation, attrs: Attributes): void {
    this.#givenAt = location

    // It waits for the earlier ones too, so that the later value of a name wins.
    this.#waiting += withComplete<[Attributes, string]>(render, location, [attrs, this.#waiting], all => this.#add(all))
  }

  /** `text`, which is all that the instance prints, with the attribute in its first element. */
  mark (render: Render, location: TagLocation, text: string): string {
    const marked = intoFirstElement(render, location, this.#waiting + text, {
      insert: (complete, at) => this.#insert(render, complete, at),
      comesLast: this.isNested || this.#waiting !== ''
    })
    if (marked !== undefined) return marked
    if (this.#givenAt === undefined || text.includes('<') || text.trim() === '') return text

    const problem = 'The template gives its client code data, but prints no element to start it on.'
    throw locate(fault('FST_TH_CLIENT', problem, 'Put an element around its text.'), this.#givenAt)
  }

  /**
   * For one of several texts that the instance prints, such as the blocks of a page. Some may be dropped, and they
   * need not render in the order of the page. So which has the first element is decided in the finished text.
   */
  markOneOf (render: Render, location: TagLocation, text: string): string {
    const candidate = this.#candidate ?? this.#newCandidate(render)
    const insert = (complete: string, at: number): string => complete.slice(0, at) + candidate + complete.slice(at)
    return intoFirstElement(render, location, text, { insert, comesLast: false }) ?? text
  }

  #newCandidate (render: Render): string {
    // The quotes keep it from being found in text that was escaped.
    const candidate = ` data-th-${newToken()}="1"`
    this.#candidate = candidate

    render.rewrites ??= []
    render.rewrites.push(text => {
      const at = text.indexOf(candidate)
      if (at === -1) return text

      const cleared = text.replaceAll(candidate, '')
      return this.#isMarked ? cleared : this.#insert(render, cleared, at)
    })
    return candidate
  }

  #add (attrs: Attributes): '' {
    if (this.#isMarked) {
      const fix = 'Move it to the top of the template, out of any body that renders later.'
      throw fault('FST_TH_CLIENT', '{% client %} ran after its instance was printed.', fix)
    }

    this.#data ??= Object.create(null) as Record<string, unknown>
    for (const { name, value } of Attributes.list(attrs)) {
      this.#data[name] = value instanceof String ? value.toString() : value
    }

    this.#json = jsonOf(this.#data)
    return ''
  }

  #insert (render: Render, text: string, at: number): string {
    this.#isMarked = true
    const opening = ` ${this.attribute}="${render.key()}`
    const data = escapeAttribute(this.#json)

    // A template that starts with its slot, or with itself, shares its element with an inner instance.
    // HTML would drop a second attribute of the same name, so the data of both goes into one.
    MARKS.lastIndex = at
    const inner = MARKS.exec(text)![0].indexOf(opening)
    if (inner === -1) return `${text.slice(0, at)}${opening}${data}"${text.slice(at)}`

    const cut = at + inner + opening.length
    return `${text.slice(0, cut)}${data},${text.slice(cut)}`
  }
}

function jsonOf (data: object): string {
  try {
    return JSON.stringify(data)
  } catch (error) {
    const [reason] = messageOf(error).split('\n')
    const problem = `The data of {% client %} cannot be written as JSON: ${reason}.`
    throw fault('FST_TH_CLIENT', problem, 'Give only what the browser needs, with no BigInt and no circle.', error)
  }
}
