// The app's own filters, which all contestants share.

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec']

export const day = date => `${date.day} ${MONTHS[date.month]} ${date.year}`

export function money (cents, currency) {
  return `${Math.floor(cents / 100)}.${String(cents % 100).padStart(2, '0')} ${currency}`
}

/** For the rivals that have no such filter. */
export const capitalize = text => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase()
