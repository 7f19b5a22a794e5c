<script>
  import { capitalize, day, money } from '../functions.js'
  import Layout from './Layout.svelte'
  import Status from './Status.svelte'

  const { orders, links, user } = $props()
</script>

{#snippet customer(order)}
  <td>{capitalize(order.customer)}<small>{order.note ?? 'No note'}</small></td>
{/snippet}

{#snippet amount(cents, currency = 'EUR')}
  <td class="number">{money(cents, currency)}</td>
{/snippet}

<Layout title="{orders.length} orders" {links} {user}>
  <table>
    <tbody>
      {#each orders as order, index}
        <tr class={index % 2 ? 'even' : 'odd'}>
          <th>{order.code.toUpperCase()}</th>
          {@render customer(order)}
          <td>{day(order.placed)}</td>
          <td><Status state={order.state} /></td>
          <td>{order.labels.join(', ')}</td>
          {@render amount(order.cents)}
        </tr>
      {/each}
    </tbody>
  </table>
</Layout>
