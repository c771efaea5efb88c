// What a node keeps from web pages and from its public addresses.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Client } from './lib/client.mjs';
import { DevChain } from './lib/dev.mjs';
import { Node, NYALA_ONLY, until } from './lib/node.mjs';
import { freePort } from './lib/ports.mjs';

const APP = 'http://localhost:3000';
const from = (node, Origin, route, method = 'POST') => node.post(`/v1/${route}`, undefined, { method, headers: { Origin } });
const outcome = ({ status, headers }) => [status, headers.get('access-control-allow-origin')];

test('nyala dev gives any page the chain, and no page the node', NYALA_ONLY, async (t) => {
  const chain = await DevChain.start(t, ['--manual']);
  const head = await chain.head();
  assert.deepEqual(outcome(await from(chain.node, APP, 'chain/get_info')), [200, '*']);
  for (const route of ['dev/produce_blocks', 'producer/pause', 'producer/create_snapshot', 'net/connections', 'prometheus/metrics']) {
    for (const method of ['OPTIONS', 'POST']) assert.deepEqual(outcome(await from(chain.node, APP, route, method)), [403, null], route);
  }
  assert.equal(await chain.head(), head);
  assert.equal((await from(chain.node, chain.node.url, 'dev/produce_blocks')).json.head_block_num, head + 1);

  await chain.node.stop();
  await chain.restart(['--manual', '--access-control-allow-origin', APP]);
  assert.deepEqual(outcome(await from(chain.node, APP, 'dev/produce_blocks')), [200, APP]);
  assert.equal((await from(chain.node, 'https://other.example', 'dev/produce_blocks')).status, 403);
});

test('a page cannot pause a producer whose operator allowed no origin', NYALA_ONLY, async (t) => {
  const chain = await Client.producing(t);
  const refusal = await from(chain.node, APP, 'producer/pause');
  assert.deepEqual([refusal.status, /access-control-allow-origin/.test(refusal.text)], [403, true]);
  assert.equal(await chain.call('producer/paused'), false);
});

test('the status feed names peers only where the net API is served', NYALA_ONLY, async (t) => {
  const node = await Node.create(t);
  const peer = `127.0.0.1:${await freePort()}`;
  const flags = ['--status-page', '--p2p-peer-address', peer];
  const feed = (url) => until('the feed', () => fetch(`${url}/v1/node/status`).then((reply) => reply.json(), () => false));

  await node.start(flags);
  assert.deepEqual((await feed(node.url)).peers, [{ state: 'unreachable' }]);
  await node.stop();

  const inside = `127.0.0.1:${await freePort()}`;
  node.run([
    ...flags, '--data-dir', node.dataDir, '--config-dir', node.configDir, '--p2p-listen-endpoint', `127.0.0.1:${node.p2pPort}`,
    '--resource-monitor-not-shutdown-on-threshold-exceeded', '--plugin', 'eosio::chain_api_plugin', '--plugin', 'eosio::net_api_plugin',
    '--http-server-address', 'http-category-address', '--http-category-address', `chain_ro,127.0.0.1:${node.httpPort}`,
    '--http-category-address', `chain_ro,${inside}`, '--http-category-address', `net_ro,${inside}`,
  ]);
  assert.deepEqual((await feed(node.url)).peers, [{ state: 'unreachable' }]);
  assert.deepEqual((await feed(`http://${inside}`)).peers.map(({ address }) => address), [peer]);
});
