// Starts the script of each form.
import { startForm } from '../../../browser/forms/form.js'

export default (form, { rules }) => startForm(form, rules)
