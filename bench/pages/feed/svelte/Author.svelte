<script>
  import { authorOf } from '../functions.js'

  const { id } = $props()
  const author = authorOf(id)
</script>

<a href={author.url}>{author.name}{#if author.staff}<em>Staff</em>{/if}</a>
