<script>
  const { title, id, children } = $props()
</script>

<article class="card" id="p{id}">
  <h2>{title}</h2>
  <div class="body">{@render children()}</div>
</article>
