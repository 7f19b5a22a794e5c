// `th-stack`: a stack as the content of an element, to which the loader can add the pushes of fragments.
import { readStackName, runStack } from '../assets/declare/stack-tags.js'
import { isVoid, printElement } from '../html/element.js'
import { toHtml } from '../html/html.js'
import { Html, type Markup } from '../html/markup.js'
import { fault } from '../support/errors.js'
import { activeRender } from '../template/render/render.js'
import type { HelperContext } from './helper-context.js'
import { addHelper, type HelperHost } from './helper.js'

export function installStack (host: HelperHost): void {
  addHelper(host, '[th-stack]', printStack, {
    description: 'Prints a stack as the content of the element. With the loader, fragments can push to it.',
    last: true,
    givesWay: true
  })
}

function printStack ({ tag, attrs, content }: HelperContext): Markup {
  if (isVoid(tag)) {
    throw fault('FST_TH_ATTRIBUTE', `<${tag}> has no content to print a stack in.`, 'Put `th-stack` on a <div>.')
  }

  const render = activeRender()!
  const name = readStackName(attrs, 'th-stack')
  const options = { name, required: false, isLive: true }
  const stack = runStack(render, render.chain!.location, options, () => toHtml(content()))

  return new Html(printElement(tag, attrs.without('th-stack').merge({ 'data-th-stack': name }), stack))
}
