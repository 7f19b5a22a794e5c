// The slots of a component, which note what it gives them, for the `let` of its callers.
import { getOrMake } from '../../../support/maps.js'
import { nameKey } from '../../../template/render/names.js'
import { memberOf } from '../types/members.js'
import {
  MARKUP, newKey, union, UNKNOWN, type FunctionShape, type Member, type Signature, type Value
} from '../types/value.js'
import { Variables } from '../types/variables.js'
import type { Visit } from './visit.js'

export class Slot implements FunctionShape {
  readonly kind = 'function'
  readonly key = newKey()
  readonly isMarkup = true
  /** Its arguments, in all its calls. */
  readonly given = new Variables()
  /** The forms that it is printed in. */
  readonly forms: Value[] = []

  get isRendered (): boolean {
    return this.forms.length > 0
  }

  label (): string {
    return 'Slot'
  }

  signatures (): Signature[] {
    return [{ parameters: [], result: () => MARKUP }]
  }

  member (name: string): Member | undefined {
    return memberOf(MARKUP[0]!, name)
  }

  /** Printing a slot calls it with nothing. */
  call ({ form }: Visit, args: Value = []): Value {
    this.given.spread(args)
    this.forms.push(form)
    return MARKUP
  }
}

/** All slots of one component, for one set of props. */
export class Slots {
  readonly #byKey = new Map<string, Slot>()
  /** Until the component has been walked to its end, and if it computes the name of a slot, any may get anything. */
  isKnown = false
  #isComputed = false

  /** The variable `slots`. */
  readonly value: Value = [{
    kind: 'object',
    key: newKey(),
    label: () => 'Slots',
    names: () => [],
    member: name => ({ value: [this.get(name)] }),
    rest: () => UNKNOWN,
    anyMember: () => {
      this.#isComputed = true
      return UNKNOWN
    }
  }]

  get (name: string): Slot {
    return getOrMake(this.#byKey, nameKey(name), () => new Slot())
  }

  /** What a fill of this name gets. Undefined if that is not known. */
  rendering (name: string): { given: Variables, form: Value } | undefined {
    const slot = this.get(name)
    if (!this.isKnown || this.#isComputed || !slot.isRendered) return undefined
    return { given: slot.given, form: union(slot.forms) }
  }
}
