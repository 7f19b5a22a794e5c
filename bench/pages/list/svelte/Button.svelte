<script>
  import Icon from './Icon.svelte'

  const { symbol, kind = 'primary', children, class: extra, ...attrs } = $props()
</script>

<a class="button button-{kind} {extra}" {...attrs}><Icon name={symbol} />{@render children()}</a>
