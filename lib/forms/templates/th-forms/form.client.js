// Starts the script of each form.
import { startForm } from '../../../client/forms/form.js'

export default (form, { rules }) => startForm(form, rules)
