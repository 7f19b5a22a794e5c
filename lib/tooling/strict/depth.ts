// A template can nest too deep for the stack. That is a finding without `--strict` too, so here it only ends the work.

export function unlessTooDeep (work: () => void): void {
  try {
    work()
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
  }
}
