// Gives the bar under the pointer its share as a tooltip. It listens on the document, so charts that come later work too.
document.addEventListener('pointerover', ({ target }) => {
  const bar = target.closest('.bars dd')
  if (!bar) return

  const counts = [...bar.parentElement.querySelectorAll('dd')].map(other => Number(other.textContent))
  const total = counts.reduce((sum, count) => sum + count)
  const share = Number(bar.textContent) / (total || 1)
  bar.title = share.toLocaleString(document.documentElement.lang, { style: 'percent' })
})
