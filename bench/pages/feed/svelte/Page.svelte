<script>
  import Post from './Post.svelte'

  const { posts } = $props()
</script>

<main>
  {#each posts as post}<Post {post} />{/each}
</main>
