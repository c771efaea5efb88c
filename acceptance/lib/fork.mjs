// What the tests of `nyala dev --fork` share.
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { action, DEV_KEY } from './client.mjs';
import { DevChain } from './dev.mjs';
import { Node } from './node.mjs';

/** Stands before a node as a public endpoint's proxy does. `refuse` may give [status, headers] for a path, and
 * `maxRows` cuts pages short. */
export async function gateway(t, node) {
  const gate = { paths: [], refuse: () => undefined, maxRows: Infinity };
  const server = http.createServer(async (request, response) => {
    gate.paths.push(request.url);
    const refusal = gate.refuse(request.url);
    if (refusal) return response.writeHead(...refusal).end(`refused ${request.url}`);
    const body = JSON.parse(await text(request));
    if (body.limit > gate.maxRows) body.limit = gate.maxRows;
    const reply = await node.post(request.url.split('?')[0], body);
    response.writeHead(reply.status).end(reply.text);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return Object.assign(gate, { url: `http://127.0.0.1:${server.address().port}` });
}

/** Leaves a Nyala with the routes that nodeos has. */
export const stockRoutesOnly = (path) => /get_raw_(chain_state|table_rows)/.test(path) && [404];

/** A fork whose user's cache is in its node's folder. */
export class ForkedChain extends DevChain {
  static async start(t, args) {
    const chain = new ForkedChain(await Node.create());
    t.after(() => chain.node.stop().then(() => chain.node.dispose()));
    return chain.restart(args);
  }

  restart(args) { return super.restart(['--instant', '--manual', ...args], { env: { ...process.env, XDG_CACHE_HOME: this.node.dir } }); }

  /** Signs as the source's clients do, so that a transaction has the same size on both. */
  keyOf() { return DEV_KEY; }
}

export const put = (table, id, value, payer = 'items') => action('items', 'put', payer, { table, id, value, payer });
export const erase = (table, id) => action('items', 'erase', 'items', { table, id });
export const walk = (table, index, from, steps) => action('items', 'walk', 'items', { table, id: Math.abs(from), value: from, index, steps });

/** A trace, or an error's name, without times, ids and sequence numbers. */
export function outcomeOf({ json }) {
  return json.error?.name ?? json.processed.action_traces.map((each) =>
    [each.receiver, each.act, each.creator_action_ordinal, each.console, each.account_ram_deltas, each.return_value_hex_data, each.receipt.act_digest]);
}

/** Whole numbers below a bound, the same in each run. */
export function dice(seed) {
  return (bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
}
