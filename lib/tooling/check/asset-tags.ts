// Checks <scripts> and <styles>: their bodies, the libraries that they need and the files that they name.
import { readBlockOptions } from '../../assets/declare/options.js'
import { fault } from '../../support/errors.js'
import type { HelperNode, Node } from '../../template/parse/nodes.js'
import { isHelper, textOf, walk } from '../../template/parse/tree.js'
import { literalBags, writtenAttributes } from './attributes.js'
import type { FileCheck } from './file-check.js'

/** The `rel` of a link to a file. Other links, such as a canonical one, name pages. */
const FILE_RELATIONS = /stylesheet|preload|icon/i

export function checkAssetTag (check: FileCheck, node: HelperNode): void {
  const kind = node.name
  if (kind !== 'scripts' && kind !== 'styles') return
  if (node.tag !== check.project.engine.tags.element(kind)) return

  checkBody(check, node)

  for (const attrs of literalBags(node)) {
    check.attempt(node, () => {
      for (const name of readBlockOptions(kind, attrs).needs) checkLibrary(check, node, name)
    })
    check.attempt(node, () => check.verifyAsset(attrs.get(kind === 'scripts' ? 'src' : 'href')))
  }

  walk(node.body, inner => {
    if (isHelper(inner) && isItemOf(node, inner)) checkItem(check, inner)
  })
}

function checkLibrary (check: FileCheck, node: HelperNode, name: string): void {
  const { views, knowsApp } = check.project
  if (knowsApp) check.attempt(node, () => views.assets.libraries.get(name))
  else check.passOver(`the library "${name}"`)
}

function checkItem (check: FileCheck, item: HelperNode): void {
  const isScript = item.name === 'script'

  for (const attrs of literalBags(item)) {
    const isFile = isScript || FILE_RELATIONS.test(String(attrs.get('rel')))
    if (isFile) check.attempt(item, () => check.verifyAsset(attrs.get(isScript ? 'src' : 'href')))
  }
}

/** The two slips that the names of these tags invite. Neither fails a render. */
function checkBody (check: FileCheck, node: HelperNode): void {
  const kind = node.name

  if (hasBareText(node)) {
    const element = kind.slice(0, -1)
    const problem = `The text in this <${kind}> would show in the page.`
    check.report(node, fault('FST_TH_SYNTAX', problem, `Put it in <${element}>…</${element}>.`))
  } else if (declaresNothing(node)) {
    const fix = `For the placeholder, write <${kind} render />.`
    check.report(node, fault('FST_TH_ATTRIBUTE', `This <${kind}> does nothing.`, fix))
  }
}

/** Only the first text counts: after other markup, text may be inside that. */
function hasBareText (node: HelperNode): boolean {
  const first = node.body.children.find(child => !isBlank(child) && !isItemOf(node, child))
  const text = textOf(first)
  return text !== undefined && !text.value.trimStart().startsWith('<')
}

function declaresNothing (node: HelperNode): boolean {
  const { attributes, hasSpread } = writtenAttributes(node)
  return !hasSpread && attributes.every(({ name }) => name.toLowerCase() === 'at') && node.body.children.every(isBlank)
}

/** Whether a node is one of the elements that this tag collects, such as a <script>. */
function isItemOf (parent: HelperNode, node: Node): boolean {
  return isHelper(node) && node.tag === parent.tag.children?.get(node.name)
}

function isBlank (node: Node): boolean {
  return textOf(node)?.value.trim() === ''
}
