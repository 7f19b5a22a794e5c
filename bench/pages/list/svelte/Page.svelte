<script>
  import Button from './Button.svelte'
  import Details from './Details.svelte'
  import Item from './Item.svelte'

  const { items } = $props()
</script>

<ul>
  {#each items as item}
    <Item title={item.name} class={item.state} id="item-{item.id}">
      <Details {item} />
      {#snippet actions()}
        <Button symbol="pen" class="small" href={item.url}>Edit</Button>
      {/snippet}
    </Item>
  {/each}
</ul>
