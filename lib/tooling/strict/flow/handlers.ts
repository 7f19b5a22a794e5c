// Finds text that a helper or a component prints as the whole code of an attribute, as in `onclick="{{ text }}"`.
import { isFreeText } from '../types/value.js'
import { riskOfWholeValue } from '../unsafe-output.js'
import type { GivenAttribute } from './attributes.js'
import { startOf } from './start.js'
import { fail, type Visit } from './visit.js'

/** `attributes` are those that end up on an element. */
export function checkHandlers (visit: Visit, attributes: GivenAttribute[]): void {
  for (const { node, value } of attributes) {
    const risk = node && riskOfWholeValue(node)
    if (risk === undefined || !isFreeText(value)) continue

    const { expression, problem, fix } = risk
    fail(visit, expression, 'FST_TH_UNSAFE_OUTPUT', () => [problem, fix], startOf(expression))
  }
}
