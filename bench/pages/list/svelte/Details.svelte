<script>
  const { item } = $props()
</script>

<p>{item.text}</p>
<small>{item.owner}</small>
{#if item.stock}<b>{item.stock} left</b>{:else}<i>Sold out</i>{/if}
