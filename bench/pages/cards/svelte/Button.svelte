<script>
  const { href, label, kind = 'primary' } = $props()
</script>

<a class="button button-{kind}" {href}>{label}</a>
