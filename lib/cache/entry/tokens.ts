// Puts what belongs to one reply in place of the tokens of an entry.
import type { Unguarded } from '../../helpers/facts.js'
import { newToken } from '../../support/random.js'
import { newIdPrefix } from '../../template/render/ids.js'
import type { Render } from '../../template/render/render.js'
import type { TextChange } from '../../template/render/rendered.js'
import type { CacheUse } from '../use.js'
import type { Tokens } from './entry.js'

/** It has a token on each side of the dash, which a template may replace to make a name for JavaScript. */
export function newUidToken (): string {
  return `${newIdPrefix()}-${newToken()}`
}

/** Inside an `outer` part, a fact becomes that part's token. Undefined if there is nothing to replace. */
export function fillTokens (
  render: Render,
  { page, session }: CacheUse,
  { idPrefix, key, uid, facts }: Tokens,
  outer: Pick<Unguarded, 'tokenFor'> | undefined
): TextChange | undefined {
  const pairs: Array<readonly [token: string, value: string]> = []

  // Its ids begin with one of the page's, so no other has them, however often the entry is printed.
  if (idPrefix !== undefined) pairs.push(...inEachCase(idPrefix, render.uid().replace('-', 'x')))
  if (key !== undefined) pairs.push([key, render.key()])

  if (uid !== undefined) {
    const [prefixToken = '', numberToken = ''] = uid.split('-')
    const [prefix = '', number = ''] = String(page.values.uid).split('-')
    pairs.push(...inEachCase(prefixToken, prefix), [numberToken, number])
  }

  for (const [fact, token] of Object.entries(facts)) {
    pairs.push([token, outer?.tokenFor(fact) ?? String(session.fact(fact))])
  }

  if (pairs.length === 0) return undefined
  return text => pairs.reduce((result, [token, value]) => result.split(token).join(value), text)
}

/** An id may have been through the `upper` or `capitalize` filter. */
function inEachCase (token: string, value: string): Array<[string, string]> {
  const capitalized = (id: string): string => `U${id.slice(1)}`
  return [[token, value], [token.toUpperCase(), value.toUpperCase()], [capitalized(token), capitalized(value)]]
}
