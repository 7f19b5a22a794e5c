<script>
  import Node from './Node.svelte'

  const { root } = $props()
</script>

<Node node={root} id="top" />
