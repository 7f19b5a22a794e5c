// `reply.viewBlock`: the layout runs for what it sets, and for nothing that it prints.
import nunjucks from 'nunjucks'
import t from 'tap'
import { appWith } from '../support/app.js'

const SCRIPT = '<scripts src="/layout.js" />'

/** `{% keep "name" %}…{% endkeep %}` sets a variable to its body. */
const keep = {
  tags: ['keep'],
  parse (parser, nodes) {
    parser.nextToken()
    const args = parser.parseSignature(null, true)
    parser.advanceAfterBlockEnd('keep')
    const body = parser.parseUntilBlocks('endkeep')
    parser.advanceAfterBlockEnd()
    return new nodes.CallExtension(this, 'run', args, [body])
  },
  run (context, name, body) {
    context.setVariable(name, new nunjucks.runtime.SafeString(body()))
    return ''
  }
}

const LAYOUTS = [
  '{% props tone = "set" %}',
  `{% if true %}{% props tone = "set" %}${SCRIPT}{% endif %}`,
  `{% switch 1 %}{% case 1 %}${SCRIPT}{% set tone = "set" %}{% default %}{% set tone = "default" %}{% endswitch %}`,
  `{% set tone = "set" %}{% switch 1 %}{% case 1 %}${SCRIPT}{% case 2 %}{% set tone = "fell through" %}{% endswitch %}`,
  `{% switch 3 %}{% case 1 %}a{% default %}${SCRIPT}{% set tone = "set" %}{% endswitch %}`,
  `{% set tone = "set" %}{% for n in [] %}{% else %}${SCRIPT}{% endfor %}`,
  `{% set tone = "set" %}{% asyncEach n in [1] %}${SCRIPT}{% endeach %}{% asyncAll n in [1] %}${SCRIPT}{% endall %}`,
  `{% if false %}{% elif true %}{% set tone = "set" %}${SCRIPT}{% endif %}`,
  `{% keep "tone" %}set${SCRIPT}{% endkeep %}`
]

const files = Object.fromEntries(LAYOUTS.map((text, index) => [`${index}.njk`, `${text}{% block main %}{% endblock %}`]))
const app = await appWith(t, files, { options: { onConfigure: env => env.addExtension('keep', keep) } })

app.get('/:index', (request, reply) => {
  const raw = '{% extends layout %}{% block main %}{{ tone }}{% endblock %}'
  return reply.viewBlock({ raw }, 'main', { layout: `${request.params.index}.njk` })
})

t.test('the block gets the values of the layout, and none of its assets', async t => {
  for (const [index, layout] of LAYOUTS.entries()) t.equal((await app.inject(`/${index}`)).body, 'set', layout)
})
