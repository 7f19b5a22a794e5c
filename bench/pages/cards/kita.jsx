const Card = ({ title, id, children }) => (
  <article class="card" id={'p' + id}>
    <h2 safe>{title}</h2>
    <div class="body">{children}</div>
  </article>
)

const Badge = ({ tone, label }) => <span class={'badge badge-' + tone} safe>{label}</span>

const Button = ({ href, label, kind = 'primary' }) => <a class={'button button-' + kind} href={href} safe>{label}</a>

export default ({ products }) => (
  <main>
    {products.map(p => (
      <Card title={p.name} id={p.id}>
        <p safe>{p.text}</p>
        <b>{p.price}</b>
        {p.tags.map(tag => <Badge tone={tag.tone} label={tag.label} />)}
        <Button href={p.url} label="Buy" />
      </Card>
    ))}
  </main>
)
