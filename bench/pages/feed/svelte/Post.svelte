<script>
  import Author from './Author.svelte'
  import Votes from './Votes.svelte'

  const { post } = $props()
</script>

<article>
  <h2>{post.title}</h2>
  <Author id={post.authorId} />
  <p>{post.text}</p>
  <Votes post={post.id} />
</article>
