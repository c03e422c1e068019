import { Context } from 'rxlegs';
import { toMermaid } from 'rxlegs/inspect';
import { shopConfig } from '../examples/checkout/shop-config.js';

const BLOCK = /<!-- wiring -->[^]*?<!-- \/wiring -->/;

/** The README with the checkout example's present wiring between its two markers. */
export async function withWiring(readme: string): Promise<string> {
  if (!BLOCK.test(readme)) throw new Error('README.md has no <!-- wiring --> and <!-- /wiring --> lines.');
  const context = new Context().configure(shopConfig('http://localhost'));
  await context.initialize();
  const lines = ['<!-- wiring -->', '', '```mermaid', toMermaid(context), '```', '', '<!-- /wiring -->'];
  await context.destroy();
  return readme.replace(BLOCK, () => lines.join('\n'));
}
