<script>
  import Badge from './Badge.svelte'
  import Button from './Button.svelte'
  import Card from './Card.svelte'

  const { products } = $props()
</script>

<main>
  {#each products as p}
    <Card title={p.name} id={p.id}>
      <p>{p.text}</p>
      <b>{p.price}</b>
      {#each p.tags as tag}
        <Badge tone={tag.tone} label={tag.label} />
      {/each}
      <Button href={p.url} label="Buy" />
    </Card>
  {/each}
</main>
