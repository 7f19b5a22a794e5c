<script>
  const { name, size = 16 } = $props()
</script>

<svg class="icon" width={size}><use href="#{name}"></use></svg>
