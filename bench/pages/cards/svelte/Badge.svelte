<script>
  const { tone, label } = $props()
</script>

<span class="badge badge-{tone}">{label}</span>
