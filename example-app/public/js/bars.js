// Sizes the bars of each chart. The CSP refuses a style attribute, but lets a script set a property.
for (const chart of document.querySelectorAll('.bars')) {
  const bars = [...chart.querySelectorAll('dd')]
  const longest = Math.max(1, ...bars.map(bar => Number(bar.textContent)))
  for (const bar of bars) bar.style.setProperty('--share', Number(bar.textContent) / longest)
}
