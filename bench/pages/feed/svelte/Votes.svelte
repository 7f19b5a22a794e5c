<script>
  import { votesOf } from '../functions.js'

  const { post } = $props()
  const votes = votesOf(post)
</script>

<button class={votes.mine ? 'voted' : 'vote'} data-post={post}>{votes.count} votes</button>
