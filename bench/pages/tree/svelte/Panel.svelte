<script>
  const { tone = 'plain', header, footer, children, class: extra, ...attrs } = $props()
</script>

<section class={['panel', tone, extra]} role="group" {...attrs}>
  <header>{@render header()}</header>
  {@render children()}
  {#if footer}<footer>{@render footer()}</footer>{/if}
</section>
