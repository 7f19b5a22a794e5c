// Regular expressions that are made from text.

/** The source of a pattern that matches just this text. */
export function escapeForPattern (text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
}
