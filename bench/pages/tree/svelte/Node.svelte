<script>
  import Node from './Node.svelte'
  import Panel from './Panel.svelte'

  const { node, ...attrs } = $props()
</script>

<Panel tone="quiet" {...attrs}>
  {#snippet header()}<h3>{node.name}</h3>{/snippet}
  {#each node.children as child, index}
    <Node node={child} class="child" id={child.id} data-at={index + 1} />
  {/each}
  {#snippet footer()}{node.note}{/snippet}
</Panel>
