<script>
  import Input from './Input.svelte'

  const { label, error, ...attrs } = $props()
</script>

<div class={error ? 'field invalid' : 'field'}>
  <label for={attrs.name}>{label}</label>
  <Input id={attrs.name} {...attrs} />
  {#if error}<p class="error">{error}</p>{/if}
</div>
