// Lengths of time, as templates write them.

const MILLISECONDS_IN: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }
const TIME = /^(\d{1,9}(?:\.\d+)?)(ms|s|m|h|d)?$/

/** For seconds, or a text such as `250ms`, `30s`, `10m`, `2h` or `1d`. Undefined for anything else. */
export function millisecondsOf (value: unknown): number | undefined {
  const [, amount, unit = 's'] = TIME.exec(String(value).trim()) ?? []
  return amount === undefined ? undefined : Number(amount) * MILLISECONDS_IN[unit]!
}
