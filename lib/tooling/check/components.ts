// Checks each use of a component against that component: its name, its props and its slots.
import { fillName, fillsOf, fillTag } from '../../components/fill-tag.js'
import { attributeName, checked, fromText, missing, type Prop } from '../../components/props.js'
import { literalPick } from '../../components/tags.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import { didYouMean, nearest } from '../../support/suggest.js'
import { isLiteral, literalBag, plainAttributes } from '../../template/compile/attributes.js'
import type { AttributeNode, HelperNode, IfNode, LiteralNode, Node, NodeList } from '../../template/parse/nodes.js'
import { isHelper, isIf, isLoop, textOf } from '../../template/parse/tree.js'
import { nameKey } from '../../template/render/names.js'
import { isSlip } from '../slip.js'
import { writtenAttributes } from './attributes.js'
import { isDamaged } from './file.js'
import { DEFAULT_SLOT, outlineOf, type Outline } from './outline.js'
import type { Visit } from './visit.js'

/** What a caller may well hand on to the component's element, however near it is to the name of a prop. */
const HTML_ATTRIBUTES = new Set(`abbr accept action alt async autocomplete autofocus autoplay charset checked cite class cols colspan content controls
  coords data datetime decoding default defer dir disabled download draggable enctype fill for form headers height hidden high href hreflang id inert
  inputmode is kind label lang list loading loop low max maxlength media method min minlength multiple muted name nonce novalidate open part pattern ping
  placeholder popover poster preload readonly rel required reversed role rows rowspan sandbox scope selected shape size sizes slot span spellcheck src
  srcset start step stroke style tabindex target title translate type value width wrap`.split(/\s+/))
const PASSED_ON = /^(?:aria|data|hx|th|v|x)-|[:@.]|^on[a-z]{4,}$/
const SILENT = new Set(['Set', 'Import', 'FromImport', 'Macro'])

export function checkComponent (visit: Visit, written: HelperNode): void {
  const { project } = visit
  const { components } = project.views
  const { tags } = project.engine
  const named = written.tag === tags.element(components.prefix) ? { name: written.name.slice(components.prefix.length), node: written } : undefined
  const use = written.tag === tags.statement('component') ? literalPick(written) : named
  if (use === undefined || (isDamaged(written) && /(?:^|[.-])$/.test(String(use.name)))) return
  const name = String(use.name).normalize().toLowerCase().replaceAll('/', '.')
  const tag = components.prefix + name
  const path = components.paths().get(name)
  if (path === undefined) {
    const mayBePackaged = !project.knowsApp && name.includes('.') && ![...components.paths().keys()].some(known => isSlip(name, known))
    return mayBePackaged ? visit.passOver(`<${tag}>`) : visit.report(written, components.notFound(name))
  }
  visit.follow(path)
  const file = project.file(path)
  const outline = outlineOf(project, file)
  const props = file.header?.props
  if (props !== undefined) checkProps(visit, use.node, tag, props, outline)
  if (!outline.anySlot && !isDamaged(written)) checkSlots(visit, written, tag, outline)
}

function checkProps (visit: Visit, node: HelperNode, tag: string, props: readonly Prop[], outline: Outline): void {
  const { attributes, open } = writtenAttributes(node)
  const given = new Set(attributes.map(({ name }) => nameKey(name)))
  const absent = props.filter(({ name }) => !given.has(nameKey(name)))
  for (const prop of absent) if (prop.required && !open) visit.report(node, missing(tag, prop))
  for (const attribute of attributes) {
    const key = nameKey(attribute.name)
    const prop = props.find(({ name }) => nameKey(name) === key)
    if (prop !== undefined) {
      visit.attempt(attribute, () => checkValue(tag, prop, attribute))
      continue
    }
    const name = attribute.name.toLowerCase()
    if (outline.readsAttrs && (HTML_ATTRIBUTES.has(name) || PASSED_ON.test(name) || outline.strings.has(name))) continue
    // Where `attrs` is printed, any attribute can be meant, so it takes more to call one a slip.
    const spellings = new Map(absent.map(other => [nameKey(other.name), attributeName(other)]))
    const near = outline.readsAttrs ? [...spellings.keys()].find(other => key.length > 2 && isSlip(key.replaceAll('_', ''), other)) : undefined
    const meant = spellings.get(near ?? key.replaceAll('_', '')) ?? (outline.readsAttrs ? undefined : spellings.get(nearest(key, spellings.keys()) ?? ''))
    if (meant !== undefined) visit.report(attribute, fault('FST_TH_UNKNOWN_PROP', `<${tag}> has no prop \`${attribute.name}\`.`, didYouMean(meant, [meant], '')))
  }
}

function checkValue (tag: string, prop: Prop, attribute: AttributeNode): void {
  const { typename } = attribute.value
  if (typename === 'Array' || typename === 'Dict') checked(tag, prop, typename === 'Array' ? [] : {})
  if (!isLiteral(attribute)) return
  const { value } = attribute.value as LiteralNode
  try {
    (attribute.written ? fromText : checked)(tag, prop, value)
  } catch (error) {
    const { code, problem, fix } = error as TagHelpersError
    throw fault(code, problem, didYouMean(String(value), prop.type.literals.filter(literal => typeof literal === 'string'), fix))
  }
}

function checkSlots (visit: Visit, node: HelperNode, tag: string, { slots }: Outline): void {
  const names = [...slots.values()].filter(name => name !== DEFAULT_SLOT)
  const others = names.length === 0 ? 'Remove it, or print it in the component.' : `Fill one of its slots: ${names.join(', ')}.`
  const lostBody = (): Error => fault('FST_TH_UNKNOWN_SLOT', `<${tag}> never prints its body.`, names.length === 0 ? 'Remove the body, or print {{ slot }} in the component.' : others)
  if (!slots.has(DEFAULT_SLOT) && hasContent(node.body)) visit.report(node, lostBody())
  for (const fill of fillsOf(node.body)) {
    const key = fillName(fill)
    if (key === undefined || slots.has(key)) continue
    const name = String(literalBag(plainAttributes(fill))!.get('name'))
    visit.report(fill, key === DEFAULT_SLOT ? lostBody() : fault('FST_TH_UNKNOWN_SLOT', `<${tag}> never prints the slot "${name}".`, didYouMean(name, names, others)))
  }
}

/** Whether a body has more than fills, white space and what fills depend on. */
function hasContent (node: Node | null): boolean {
  if (node === null || SILENT.has(node.typename)) return false
  if (isHelper(node)) return node.tag !== fillTag
  if (isIf(node) || isLoop(node)) return hasContent((node as IfNode).body) || hasContent((node as IfNode).else_)
  if (node.typename === 'NodeList') return (node as NodeList).children.some(hasContent)
  return textOf(node)?.value.replace(/<!--[^]*?-->/g, '').trim() !== ''
}
