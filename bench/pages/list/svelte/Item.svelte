<script>
  const { title, actions, children, class: extra, ...attrs } = $props()
</script>

<li class="item {extra}" {...attrs}>
  <h3>{title}</h3>
  {@render children()}
  {#if actions}<footer>{@render actions()}</footer>{/if}
</li>
