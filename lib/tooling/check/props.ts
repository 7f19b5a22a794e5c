// Checks the attributes of a component's tag against its `{% props %}`.
import { attributeName, checked, fromText, missing, type Prop } from '../../components/props.js'
import { fault, isFault } from '../../support/errors.js'
import { didYouMean, nearest } from '../../support/suggest.js'
import { isLiteral } from '../../template/compile/attributes.js'
import type { AttributeNode, HelperNode } from '../../template/parse/nodes.js'
import { nameKey } from '../../template/render/names.js'
import { askIfMeant, isSlip } from '../slip.js'
import { writtenAttributes } from './attributes.js'
import type { FileCheck } from './file-check.js'
import type { Outline } from './outline.js'

/** What a caller may well hand on to the component's element, however near it is to the name of a prop. */
const HTML_ATTRIBUTES = new Set(`
  abbr accept action alt async autocomplete autofocus autoplay charset checked cite class cols colspan content controls
  coords data datetime decoding default defer dir disabled download draggable enctype fill for form headers height
  hidden high href hreflang id inert inputmode is kind label lang list loading loop low max maxlength media method min
  minlength multiple muted name nonce novalidate open part pattern ping placeholder popover poster preload readonly rel
  required reversed role rows rowspan sandbox scope selected shape size sizes slot span spellcheck src srcset start step
  stroke style tabindex target title translate type value width wrap
`.trim().split(/\s+/))

/** The attributes of ARIA and of client libraries, and event handlers. */
const PASSED_ON = /^(?:aria|data|hx|th|v|x)-|[:@.]|^on[a-z]{4,}$/

export function checkProps (
  check: FileCheck,
  node: HelperNode,
  tag: string,
  props: readonly Prop[],
  outline: Outline
): void {
  const { attributes, hasSpread } = writtenAttributes(node)
  const given = new Set(attributes.map(({ name }) => nameKey(name)))
  const absent = props.filter(({ name }) => !given.has(nameKey(name)))

  for (const prop of absent) {
    if (prop.required && !hasSpread) check.report(node, missing(tag, prop))
  }

  for (const attribute of attributes) {
    const prop = props.find(({ name }) => nameKey(name) === nameKey(attribute.name))
    if (prop !== undefined) {
      check.attempt(attribute, () => checkValue(tag, prop, attribute))
      continue
    }

    const meant = meantProp(attribute.name, absent, outline)
    if (meant === undefined) continue

    const problem = `<${tag}> has no prop \`${attribute.name}\`.`
    check.report(attribute, fault('FST_TH_UNKNOWN_PROP', problem, askIfMeant(attributeName(meant))))
  }
}

/** The prop, among those that were not given, that an attribute is a misspelling of. */
function meantProp (attribute: string, absent: Prop[], outline: Outline): Prop | undefined {
  const byKey = new Map(absent.map(prop => [nameKey(prop.name), prop]))
  const key = nameKey(attribute)
  const joined = key.replaceAll('_', '')
  if (!outline.readsAttrs) return byKey.get(joined) ?? byKey.get(nearest(key, byKey.keys()) ?? '')

  // Where `attrs` is printed, any attribute can be meant, so it takes more to call one a slip.
  const name = attribute.toLowerCase()
  if (HTML_ATTRIBUTES.has(name) || PASSED_ON.test(name) || outline.strings.has(name)) return undefined

  const near = key.length > 2 ? [...byKey.keys()].find(other => isSlip(joined, other)) : undefined
  return byKey.get(near ?? joined)
}

function checkValue (tag: string, prop: Prop, attribute: AttributeNode): void {
  if (attribute.value.typename === 'Array') checked(tag, prop, [])
  if (attribute.value.typename === 'Dict') checked(tag, prop, {})
  if (!isLiteral(attribute)) return

  const { value } = attribute.value
  try {
    if (attribute.written) fromText(tag, prop, value)
    else checked(tag, prop, value)
  } catch (error) {
    if (!isFault(error)) throw error
    const choices = prop.type.literals.filter(literal => typeof literal === 'string')
    throw fault(error.code, error.problem, didYouMean(String(value), choices, error.fix))
  }
}
