// Variables, their members and filters, as the types tell of them.
import type { Span } from '../../template/parse/type-text.js'
import type { Named } from '../strict/workspace.js'
import type { OpenTemplate } from './open-template.js'
import type { Choice, Subject } from './subject.js'

const NAME = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u

/** A variable, or a member of the expression `target`. */
export function nameSubject (template: OpenTemplate, span: Span, target: string | undefined): Subject {
  function listed (): Named[] {
    const types = template.types()
    const all = target === undefined ? types.variables() : types.membersOf(target)
    return all.filter(({ name }) => NAME.test(name))
  }

  function find (name: string): Choice {
    const expression = target === undefined ? name : `${target}.${name}`

    function describe (): string {
      const named = listed().find(each => each.name === name)
      const type = template.types().typeOf(expression) ?? named?.type
      return type ? describeTyped({ ...named, name, type }) : ''
    }
    return { name, kind: 'Variable', describe, declaration: () => template.types().declarationOf(expression) }
  }

  const kind = target === undefined ? 'Variable' : 'Property'
  const choices = (): Choice[] => listed().map(named => typedChoice(named, named.isCallable ? 'Function' : kind))
  return { ...span, find, choices }
}

export function typedChoice (named: Named, kind: Choice['kind']): Choice {
  return { name: named.name, kind, detail: named.type, describe: () => describeTyped(named) }
}

function describeTyped ({ name, type, documentation = '' }: Omit<Named, 'isCallable'>): string {
  const declared = type === '' ? name : `${name}: ${type}`
  return ['```ts', declared, '```', documentation].join('\n').trim()
}
