// The ids in a form. They are unique in the page, and the same again when the form is rendered after its post.
import { createHash } from 'node:crypto'
import type { FastifyRequest } from 'fastify'
import type { HelperContext } from '../../helpers/helper-context.js'
import { getOrMake } from '../../support/maps.js'
import type { ModelEntry } from '../entries.js'
import { FilledForm } from '../form.js'
import type { DatePart } from '../shared/date-parts.js'

/** The attributes that say where a form is sent, the one that counts first. */
const TARGETS = ['hx-post', 'hx-put', 'hx-patch', 'hx-get', 'action']
const POSTED_PREFIX = /^[a-z][\w-]{0,63}$/i

/** The elements of a field that have an id. */
export type Role = 'control' | 'errors' | DatePart

interface FieldIds {
  readonly id: string
  /** How many elements have asked for each id. */
  readonly uses: Record<Role, number>
}

const ENDINGS: Record<Role, string> = { control: '', errors: '--error', day: '-day', month: '-month', year: '-year' }

/** The prefixes that the forms of a request have taken. */
const taken = new WeakMap<FastifyRequest, Set<string>>()

export class Ids {
  readonly prefix: string
  /** Whether the form must post its prefix, since the reply to the post could not work it out. */
  readonly needsPosting: boolean
  /** Ids of ours in whose place the page has another. */
  readonly renamed = new Map<string, string>()
  /** The entries that a summary links to. */
  readonly linked: ModelEntry[] = []
  /** By name, since a row that the list lacks gets a new entry each time that a tag names it. */
  readonly #fields = new Map<string, FieldIds>()

  constructor (form: FilledForm, context: HelperContext) {
    const { request } = context
    const used = request === undefined ? new Set<string>() : getOrMake(taken, request, () => new Set())
    const derived = derivedPrefix(form, context)
    const posted = context.tag === 'display' ? undefined : postedPrefix(form, request)
    const wanted = [derived.written, posted, derived.fromTarget]

    this.prefix = wanted.find(prefix => prefix !== undefined && !used.has(prefix)) ?? context.uid
    this.needsPosting = request !== undefined && this.prefix !== derived.written && this.prefix !== derived.fromTarget
    used.add(this.prefix)
  }

  of (entry: ModelEntry, role: Role = 'control'): string {
    return this.#idsOf(entry).id + ENDINGS[role]
  }

  /** The id for an element. Only the first to ask gets the plain one, as among radio buttons. */
  claim (entry: ModelEntry, role: Role, written: unknown): string {
    const { uses } = this.#idsOf(entry)
    const id = this.of(entry, role)

    uses[role]++
    if (uses[role] > 1) return `${id}--${uses[role]}`

    if (written && String(written) !== id) this.renamed.set(id, String(written))
    return id
  }

  /** Whether a label or a link may point to an id that is not in the page. */
  get needRelinking (): boolean {
    return this.renamed.size > 0 || this.linked.some(entry => this.#idsOf(entry).uses.control === 0)
  }

  #idsOf (entry: ModelEntry): FieldIds {
    const { parent, name, field } = entry
    const known = this.#fields.get(name)
    if (known !== undefined) return known

    // A row has no key, but an index in brackets.
    const key = field.key || name.slice(name.lastIndexOf('[') + 1, -1)
    const id = parent === undefined ? this.prefix : `${this.#idsOf(parent).id}-${key.replace(/\W/g, encoded)}`

    const ids = { id, uses: { control: 0, errors: 0, day: 0, month: 0, year: 0 } }
    this.#fields.set(name, ids)
    return ids
  }
}

function encoded (char: string): string {
  return `_${char.charCodeAt(0).toString(16)}_`
}

/** The prefixes that follow from the template alone. */
function derivedPrefix (form: FilledForm, context: HelperContext): { written?: string, fromTarget?: string } {
  const { attrs, request, tag } = context
  // The `id` of an <editor> or a <display> is that of its control or group.
  const id = tag === 'editor' || tag === 'display' ? undefined : attrs.get('id')
  const written = id ? String(id).replace(/[^\w-]/g, encoded) : undefined

  // A fragment may be put into a page that has the same form already.
  if (tag !== 'form' || request === undefined || (isForPartOfPage(request) && !isAnswerTo(form, request))) {
    return { written }
  }

  const target = TARGETS.map(name => attrs.get(name)).find(Boolean) ?? request.originalUrl.replace(/\?.*/s, '')
  const keys = FilledForm.stateOf(form).root.field.fields.map(({ key }) => key)
  const hash = createHash('sha256').update(`${target} ${keys.join()}`).digest('hex')
  return { written, fromTarget: `f${hash.slice(0, 8)}` }
}

function postedPrefix (form: FilledForm, request: FastifyRequest | undefined): string | undefined {
  const posted = request?.form
  if (request === undefined || !(posted instanceof FilledForm) || !isAnswerTo(form, request)) return undefined

  const { idPrefix } = FilledForm.stateOf(posted)
  return POSTED_PREFIX.test(idPrefix ?? '') ? idPrefix : undefined
}

/** Whether this is the form that was posted, or after a post that went well, the same one with the saved values. */
function isAnswerTo (form: FilledForm, { form: posted }: { form?: unknown }): boolean {
  if (!(posted instanceof FilledForm)) return false

  const { language, definition } = FilledForm.stateOf(posted)
  if (form === posted) return language !== undefined
  return posted.valid && definition === FilledForm.stateOf(form).definition
}

/** Unlike `request.isFragment`, this adds nothing to `Vary`: the page is right with either kind of prefix. */
function isForPartOfPage ({ headers }: FastifyRequest): boolean {
  const marks = ['hx-request', 'turbo-frame', 'x-requested-with']
  return headers['sec-fetch-dest'] === 'empty' || marks.some(name => headers[name] !== undefined)
}

/** For the summary, which must not take the focus from somebody who is typing in the page around it. */
export function isSwappedIn (request: FastifyRequest | undefined): boolean {
  return request?.headers['hx-request'] !== undefined && request.headers['hx-boosted'] === undefined
}
