// Finds the line that an error of Tailwind is about. Only its syntax errors say so themselves.
import { fault, isFault, messageOf, type TagHelpersError } from '../../../support/errors.js'
import { locationOf, Source } from '../../../template/parse/source.js'

export interface Place {
  readonly source: Source
  readonly offset: number
}

/** What Tailwind adds to a syntax error. */
interface WithLocation {
  loc?: [source: { file: string | null, code: string }, start: number, end: number]
}

const QUOTED = /`([^`]+)`|\B'([^']+)'|"([^"]+)"|: (\S+)$/g
const TAILWIND_RULE = /@(?:import\s+["']tailwindcss|reference|apply|theme|utility|variant|custom-variant|plugin|config)/

/** `sources` are the sheet and then the app's files that it imports. */
export function placed (thrown: unknown, sources: readonly [Source, ...Source[]]): TagHelpersError {
  const [source] = sources
  const firstRule = { source, offset: Math.max(0, withoutComments(source.text).search(TAILWIND_RULE)) }
  if (isFault(thrown)) return locationOf(thrown) === undefined ? errorAt(firstRule, thrown) : thrown

  const message = messageOf(thrown).replace(/^.*?:\d+:\d+: /, '').replace(/ Are you using CSS modules[^]*/, '')
  const place = statedPlace(thrown, sources) ?? placeOfAny(quotedIn(message), sources) ?? firstRule
  return errorAt(place, buildFault(message, thrown))
}

export function errorAt ({ source, offset }: Place, error: TagHelpersError): TagHelpersError {
  return source.errorAt(source.positionOf(offset), error)
}

/** Where the first of these words that is written at all stands. One in an `@apply` goes before any other. */
export function placeOfAny (words: readonly string[], sources: readonly Source[]): Place | undefined {
  for (const word of words) {
    const places = sources.flatMap(source => placesOf(word, source))
    const place = places.find(isInApply) ?? places[0]
    if (place !== undefined) return place
  }
  return undefined
}

function statedPlace (thrown: unknown, sources: readonly Source[]): Place | undefined {
  const { loc }: WithLocation = Object(thrown)
  const source = sources.find(({ path }) => path === loc?.[0].file)
  if (loc === undefined || source === undefined) return undefined

  // Tailwind got the file with some URLs rewritten, which leaves its lines as they are.
  const position = new Source('', loc[0].code).positionOf(loc[1])
  return { source, offset: source.offsetOf(position) }
}

function quotedIn (message: string): string[] {
  const words = Array.from(message.matchAll(QUOTED), ([, ...groups]) => groups.join(''))
  // The name of a rule, such as `@variant`, says less than what is wrong in it.
  return [...words.filter(word => !/^@[\w-]+$/.test(word)), ...words]
}

function placesOf (word: string, source: Source): Place[] {
  const text = withoutComments(source.text)
  const places: Place[] = []

  for (let offset = text.indexOf(word); offset !== -1; offset = text.indexOf(word, offset + 1)) {
    const around = text.charAt(offset - 1) + text.charAt(offset + word.length)
    if (!/[\w-]/.test(around)) places.push({ source, offset })
  }
  return places
}

function isInApply ({ source: { text }, offset }: Place): boolean {
  const rule = text.lastIndexOf('@apply', offset)
  return rule !== -1 && !/[;{}]/.test(text.slice(rule, offset))
}

/** Each character keeps its offset. */
export function withoutComments (text: string): string {
  return text.replace(/\/\*[^]*?\*\/|\\[^]|"[^"\n]*"|'[^'\n]*'/g, found => {
    return found.startsWith('/*') ? ' '.repeat(found.length) : found
  })
}

export function buildFault (message: string, cause?: unknown): TagHelpersError {
  const problem = `Tailwind cannot build the sheet: ${message.replace(/\.$/, '')}.`
  return fault('FST_TH_ASSET_BUILD', problem, fixFor(message), cause)
}

function fixFor (message: string): string {
  if (/^(?:Can't|Could not) resolve ['"]/.test(message)) return 'Correct the path, or install the package.'
  if (!message.startsWith('Cannot apply')) return 'Correct the code here.'
  return 'Correct the class. If your own theme has it, name that sheet in a `@reference`.'
}
