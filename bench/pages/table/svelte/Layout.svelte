<script>
  const { title, links, user, children } = $props()
</script>

{@html '<!doctype html>'}
<html lang="en">
  <head><title>{title}</title></head>
  <body>
    <nav>
      {#each links as link}<a href={link.url}>{link.text}</a>{/each}
      <b>{user.name}</b>
    </nav>
    <main>{@render children()}</main>
  </body>
</html>
