// A template as the editor has it, with the place that is asked about.
import type { HTMLDocument, Node as Element, Scanner } from 'vscode-html-languageservice'
import type { CompletionItem, Hover, Position, Range } from 'vscode-languageserver'
import { endTagOf, END_TAGS, helperName } from '../../template/parse/parser.js'
import type { Span } from '../../template/parse/type-text.js'
import { delimitersOf, type Delimiters } from '../check/delimiters.js'
import type { TemplateFile } from '../check/file.js'
import type { Project } from '../check/project.js'
import type { Cursor, Workspace } from '../strict/workspace.js'
import { getLanguageService, TextDocument } from './libraries.js'
import { nunjucksTags, withoutTags, type NunjucksTag } from './nunjucks-tags.js'
import { repaired, type HalfTyped } from './repair.js'

const plainHtml = getLanguageService()

export class OpenTemplate implements HalfTyped {
  readonly project: Project
  readonly file: TemplateFile
  readonly offset: number
  readonly delimiters: Delimiters
  readonly tags: NunjucksTag[]
  /** The one that the cursor is in. */
  readonly tag: NunjucksTag | undefined
  /** It has the template's lines and offsets, and none of Nunjucks's tags. */
  readonly html: string
  readonly #document: TextDocument
  #elements: HTMLDocument | undefined
  #types: Cursor | undefined
  #isRepaired = false

  constructor (readonly workspace: Workspace, readonly path: string, readonly text: string, position: Position) {
    this.project = workspace.project
    this.file = this.project.file(path)
    this.offset = TextDocument.create(path, 'nunjucks', 0, text).offsetAt(position)

    this.delimiters = delimitersOf(this.project.engine.optionsFor(this.file.source))
    this.tags = nunjucksTags(text, this.delimiters, this.offset)
    this.tag = this.tags.find(({ inside }) => inside.start <= this.offset && this.offset <= inside.end)
    this.html = withoutTags(text, this.tags)
    this.#document = TextDocument.create(path, 'html', 0, this.html)
  }

  /** What the types say of the place. Until `restore`, the workspace may have a repaired text. */
  types (): Cursor {
    if (this.#types !== undefined) return this.#types

    const text = this.file.errors.length > 0 ? repaired(this) : this.text
    this.#isRepaired = text !== this.text
    if (this.#isRepaired) this.workspace.setText(this.path, text)

    this.#types = this.workspace.at(this.path, this.offset)
    return this.#types
  }

  restore (): void {
    if (this.#isRepaired) this.workspace.setText(this.path, this.text)
  }

  rangeOf ({ start, end }: Span): Range {
    return { start: this.#document.positionAt(start), end: this.#document.positionAt(end) }
  }

  /** The innermost element that the cursor is in, or else the last before it. */
  element (): Element {
    return this.#parsedHtml().findNodeBefore(this.offset)
  }

  scannerAt (offset: number): Scanner {
    return plainHtml.createScanner(this.html, offset)
  }

  /** The statements that have begun before the cursor and not ended there, outermost first. */
  openStatements (): NunjucksTag[] {
    const open: NunjucksTag[] = []

    for (const tag of this.tags) {
      if (tag === this.tag || tag.start >= this.offset) break

      const ended = open.findLastIndex(({ name }) => endTagOf(name) === tag.name)
      if (ended !== -1) open.length = ended
      else if (this.hasBody(tag)) open.push(tag)
    }
    return open
  }

  insideOf ({ inside }: NunjucksTag): string {
    return this.text.slice(inside.start, inside.end)
  }

  plainHtmlCompletions (): CompletionItem[] {
    return plainHtml.doComplete(this.#document, this.#document.positionAt(this.offset), this.#parsedHtml()).items
  }

  plainHtmlHover (): Hover | null {
    return plainHtml.doHover(this.#document, this.#document.positionAt(this.offset), this.#parsedHtml())
  }

  hasBody (tag: NunjucksTag): boolean {
    if (tag.name === 'set') return !this.insideOf(tag).includes('=')
    if (END_TAGS.has(tag.name)) return true

    const helper = this.project.engine.tags.statement(helperName(tag.name))
    return helper !== undefined && !helper.bodiless && helper.parse === undefined
  }

  #parsedHtml (): HTMLDocument {
    this.#elements ??= plainHtml.parseHTMLDocument(this.#document)
    return this.#elements
  }
}
