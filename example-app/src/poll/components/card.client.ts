// Votes without leaving the page.
export default function (form: HTMLFormElement): void {
  const fieldset = form.querySelector('fieldset')!

  form.addEventListener('submit', async event => {
    event.preventDefault()
    const body = new URLSearchParams([...new FormData(form, event.submitter)] as string[][])
    fieldset.disabled = true
    const response = await fetch(form.action, { method: 'POST', body, headers: { 'X-Requested-With': 'XMLHttpRequest' } }).catch(() => undefined)
    if (!response?.ok) {
      fieldset.disabled = false
      return
    }

    const votes: Record<string, number> = await response.json()
    const max = Object.values(votes).reduce((sum, count) => sum + count)
    event.submitter?.classList.add('chosen')
    for (const button of form.querySelectorAll('button')) {
      button.querySelector('b')!.textContent = String(votes[button.value])
      Object.assign(button.querySelector('progress')!, { max, value: votes[button.value] })
    }
  })
}
