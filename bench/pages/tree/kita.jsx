import { escapeHtml } from '@kitajs/html'

const Panel = ({ tone = 'plain', header, footer, children, class: extra, ...attrs }) => (
  <section class={['panel', tone, extra]} role="group" {...attrs}>
    <header>{header}</header>
    {children}
    {footer && <footer>{footer}</footer>}
  </section>
)

const Node = ({ node, ...attrs }) => (
  <Panel tone="quiet" {...attrs} header={<h3 safe>{node.name}</h3>} footer={escapeHtml(node.note)}>
    {node.children.map((child, index) => <Node node={child} class="child" id={child.id} data-at={index + 1} />)}
  </Panel>
)

export default ({ root }) => <Node node={root} id="top" />
