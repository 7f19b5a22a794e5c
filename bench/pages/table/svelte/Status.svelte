<script>
  const { state } = $props()
</script>

<span class="status status-{state}">{state.toUpperCase()}</span>
