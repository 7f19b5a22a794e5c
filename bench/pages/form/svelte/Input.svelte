<script>
  const { class: extra, ...attrs } = $props()
</script>

<input class={['input', extra]} type="text" {...attrs}>
