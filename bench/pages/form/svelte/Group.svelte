<script>
  const { legend, children, class: extra, ...attrs } = $props()
</script>

<fieldset class={['group', extra]} {...attrs}>
  <legend>{legend}</legend>
  {@render children()}
</fieldset>
