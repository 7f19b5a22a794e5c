// Fields whose attributes pass through two components: from a dict, on a condition, and as booleans.

export const title = 'A form of 60 fields with spread, conditional and forwarded attributes'

const RULES = [{ maxlength: 80 }, { type: 'email', autocomplete: 'email' }, { type: 'number', min: 0, max: 99 }]

function field (index) {
  return {
    name: `field${index}`,
    label: `Question ${index}`,
    value: index % 10 === 0 ? `This & that ${index}` : `Answer ${index}`,
    rules: RULES[index % 3],
    required: index % 2 === 0,
    locked: index % 7 === 0,
    error: index % 5 === 0 ? 'Check this answer' : undefined
  }
}

export const data = {
  groups: Array.from({ length: 10 }, (_, group) => ({
    legend: `Part ${group + 1}`,
    fields: Array.from({ length: 6 }, (_, index) => field(group * 6 + index))
  }))
}
