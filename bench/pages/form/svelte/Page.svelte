<script>
  import Field from './Field.svelte'
  import Group from './Group.svelte'

  const { groups } = $props()
</script>

<form method="post">
  {#each groups as group, index}
    <Group legend={group.legend} id="part-{index + 1}">
      {#each group.fields as field}
        <Field label={field.label} error={field.error} name={field.name} value={field.value}
          required={field.required} readonly={field.locked} {...field.rules} />
      {/each}
    </Group>
  {/each}
</form>
