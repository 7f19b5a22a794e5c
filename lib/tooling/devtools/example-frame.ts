// The document around an example, for an app that gives no layout for it.
import { html } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import type { Pages } from '../../reply/pages.js'
import { isHelper, walk } from '../../template/parse/tree.js'
import { literalBags } from '../check/attributes.js'
import { delimitersOf } from '../check/delimiters.js'
import type { TemplateFile } from '../check/file.js'
import type { Project } from '../check/project.js'

/** A template, in the app's delimiters, that prints `head`, `example` and these stacks. */
export function frameTemplate ({ engine }: Project, stacks: string[]): string {
  const { VARIABLE_START, VARIABLE_END } = delimitersOf(engine.env.opts)
  const print = (name: string): Html => new Html(`${VARIABLE_START} ${name} ${VARIABLE_END}`)
  const viewport = html`<meta name="viewport" content="width=device-width, initial-scale=1">`

  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">${viewport}${print('head')}</head>
<body>${print('example')}${stacks.map(name => html`<stack name="${name}" />`)}</body></html>`.toString()
}

export function frameHead (title: string, rendered: Pages): Markup {
  const nonce = new Html(rendered.collector.printer.secrets.styleNonce)
  return html`<title>${title}</title><link rel="stylesheet" href="frame.css"${nonce}>`
}

/** The stacks that components push to, as a dialog does. With no layout, nothing else would print them. */
export function pushedStacks (project: Project, examples: TemplateFile): string[] {
  const components = [...project.views.components.paths().values()].map(path => project.file(path))
  const names = new Set<string>()

  for (const { tree } of [examples, ...components]) {
    walk(tree, node => {
      if (!isHelper(node) || node.name !== 'push') return

      const [attrs] = literalBags(node)
      const name = attrs.get('to')
      if (typeof name === 'string') names.add(name)
    })
  }
  return [...names]
}
