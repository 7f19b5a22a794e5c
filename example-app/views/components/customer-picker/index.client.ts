// Makes the input a combobox. Without this script, the user types the whole name.
export default function (root: HTMLElement, { endpoint }: { endpoint: string }): () => void {
  const input = root.querySelector('input')!
  const list = root.querySelector('ul')!
  let search: AbortController | undefined
  let active: HTMLElement | undefined

  function mark (option?: HTMLElement): void {
    active?.removeAttribute('aria-selected')
    active = option
    active?.setAttribute('aria-selected', 'true')
    input.setAttribute('aria-activedescendant', active?.id ?? '')
  }

  function show (options: string): void {
    search?.abort()
    list.innerHTML = options
    list.hidden = list.children.length === 0
    input.ariaExpanded = String(!list.hidden)
    mark(list.querySelector('li') ?? undefined)
  }

  function choose (option?: HTMLElement | null): void {
    if (option) input.value = option.dataset.value!
    show('')
  }

  Object.assign(input, { role: 'combobox', autocomplete: 'off', ariaAutoComplete: 'list', ariaExpanded: 'false' })
  input.setAttribute('aria-controls', list.id)

  input.addEventListener('input', () => {
    search?.abort()
    const { signal } = search = new AbortController()
    fetch(`${endpoint}?q=${encodeURIComponent(input.value)}`, { signal })
      .then(async response => show(response.ok ? await response.text() : ''))
      .catch(error => { if (!signal.aborted) reportError(error) })
  })
  input.addEventListener('keydown', event => {
    if (!active) return
    if (event.key === 'ArrowDown') mark((active.nextElementSibling ?? list.firstElementChild) as HTMLElement)
    else if (event.key === 'ArrowUp') mark((active.previousElementSibling ?? list.lastElementChild) as HTMLElement)
    else if (event.key === 'Enter') choose(active)
    else if (event.key === 'Escape') choose(null)
    else return
    event.preventDefault()
  })
  input.addEventListener('blur', () => choose(null))
  // The input keeps the focus, or the list would close before the click.
  list.addEventListener('mousedown', event => event.preventDefault())
  list.addEventListener('click', event => choose((event.target as Element).closest('li')))

  return () => search?.abort()
}
