// Makes the rules of a scoped sheet reach only the elements that have its attribute.
import { CssSyntaxError, parse, type AtRule, type Container, type Root, type Rule } from 'postcss'
import { fault, messageOf, type TagHelpersError } from '../../../support/errors.js'
import { Source, TOP } from '../../../template/parse/source.js'
import { isKeyframes, renameKeyframes } from './keyframes.js'
import { scopeSelectors, type Nesting } from './selectors.js'

/** The rule in which Tailwind prints a theme's variables. Scoped, it would reach no element. */
const TAILWIND_THEME = /^:root,\s*:host$/

/** `css` is what esbuild made of the sheet `name`, with a source map in it outside production. */
export function scopeSheet (css: string, attribute: string, name: string): string {
  try {
    const root = parse(css, { from: name })
    scopeRules(root, attribute, 'none')
    renameKeyframes(root, attribute.slice(attribute.lastIndexOf('-')))

    return root.toResult({ to: name }).css
  } catch (error) {
    // The sheet itself was verified, so the fault is in one that it imports.
    throw new Source(name, '').errorAt(TOP, wrongSheet(error, 'Correct the sheet that this one imports.'))
  }
}

/** Throws, with the line, for a sheet that could not be scoped. */
export function verifySheet (source: Source): void {
  try {
    scopeRules(parse(source.text, { map: false }), 'a', 'none')
  } catch (error) {
    const { line = 1, column = 1 } = error instanceof CssSyntaxError ? error : {}
    throw source.errorAt({ lineno: line - 1, colno: column - 1 }, wrongSheet(error, 'Correct the code here.'))
  }
}

function scopeRules (parent: Root | Container, attribute: string, nesting: Nesting): void {
  for (const node of parent.nodes ?? []) {
    if (node.type === 'rule') scopeRules(node, attribute, scopeRule(node, attribute, nesting))
    else if (node.type === 'atrule' && !isKeyframes(node)) scopeRules(node, attribute, nestingIn(node, nesting))
  }
}

/** Gives the nesting of the rules inside it. */
function scopeRule (rule: Rule, attribute: string, nesting: Nesting): Nesting {
  if (TAILWIND_THEME.test(rule.selector)) return 'global'

  try {
    const { text, reach } = scopeSelectors(rule.selector, attribute, nesting)
    rule.selector = text
    return reach
  } catch (error) {
    throw rule.error(messageOf(error))
  }
}

/** In `@scope`, `&` is the element that the prelude names, which has not been given the attribute. */
function nestingIn ({ name }: AtRule, outer: Nesting): Nesting {
  return name.toLowerCase() === 'scope' && outer !== 'deep' ? 'none' : outer
}

function wrongSheet (error: unknown, fix: string): TagHelpersError {
  const reason = error instanceof CssSyntaxError ? error.reason : messageOf(error)
  return fault('FST_TH_ASSET_BUILD', `The file does not compile: ${reason.replace(/\.$/, '')}.`, fix, error)
}
