// What compiled templates call. Each export is in scope, under its name, in generated code.
//
// Some calls end with an argument that the function does not take. That one records the position in
// the template, and stands last so that it is evaluated just before the call.
import { stock } from '../parse/nunjucks.js'

export { AttributeList, Attributes, toAttributes } from '../../html/attributes.js'
export { append } from '../../html/html.js'
export { Html } from '../../html/markup.js'
export { printMerged } from '../../html/merged.js'
export { locate } from '../parse/source.js'
export { call, callBuiltIn, guarded, macro, measuredCall, NO_NAMED, printCall, slotIn } from './calls.js'
export { Context, fork } from './context.js'
export { asyncFilter, mayHaveMarker, unknownFilter, withMarkersKept } from './filters.js'
export { alias, assign, Frame, lookup, reassign, snapshot, topLevel } from './frame.js'
export { LazyId } from './ids.js'
export { afterTest, afterText, afterVariables, completed, isLate, noteContainer, toMeasure } from './late.js'
export { allTurns, beginTurn, keysIn, turn } from './loops.js'
export { NEVER } from './part.js'
export { defined, print, printInAttribute, printRaw, printRawInAttribute } from './print.js'
export { decided, EMPTY_SLOT, Slot, Slots } from './slot.js'
export { callback, stepsOf } from './steps.js'
export {
  block, extend, imported, importFrom, importMacros, include, includeNow, layout, measuredSuper, superBlock
} from './template.js'

export const { runtime } = stock
export const { SafeString } = runtime
