// Peers that lie, trickle or flood, and what the node shows of its peers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Client, transfer } from './lib/client.mjs';
import { NYALA_ONLY, until } from './lib/node.mjs';
import { DPOS, shared, startAtTip, startEmpty, untilHeadIs, withDefaults } from './lib/p2p-chains.mjs';
import { MODE, Peer, bareId, decode, encode, frame } from './lib/p2p-peer.mjs';
import { freePort } from './lib/ports.mjs';

const idle = shared((t) => startAtTip(t, DPOS, [], ['prometheus']));

test('a peer that claims blocks which it lacks keeps no producer from its other peers, and is dropped', NYALA_ONLY, async (t) => {
  const chain = await Client.producing(t, withDefaults([]));
  await chain.createToken('alice', 'bob');
  const [honest, liar] = [await Peer.join(t, chain.node), await Peer.join(t, chain.node)];
  const claim = { mode: MODE.last_irr_catch_up, pending: 1e9 };
  liar.send('notice', { known_trx: { ...claim, ids: [] }, known_blocks: { ...claim, ids: [bareId(1e9), bareId(1)] } });
  await liar.next('sync_request');

  const { packed } = await chain.sign(transfer('alice', 'bob'));
  honest.send('transaction', decode('transaction', encode('transaction', packed)));
  await honest.next('block', ({ transactions }) => transactions.some(({ trx }) => trx[1].packed_trx === packed.packed_trx));
  await liar.untilClosed();
});

test('a peer that trickles blocks loses the sync to another', NYALA_ONLY, async (t) => {
  const node = await startEmpty(t, DPOS);
  const slow = (await Peer.connect(t, node)).serve(DPOS.id, DPOS.all, DPOS.lib);
  let drip;
  t.after(() => clearInterval(drip));
  slow.on.sync_request = ({ start_block: next, end_block }) => {
    clearInterval(drip);
    if (end_block) drip = setInterval(() => slow.sendBlocks(DPOS.all[next++ - 1]), 1000);
  };
  await slow.next('sync_request');
  const fast = (await Peer.connect(t, node)).serve(DPOS.id, DPOS.all, DPOS.lib);
  await fast.next('sync_request');
  await untilHeadIs(node, DPOS.all.at(-1));
});

test('a peer that floods the node with requests is still answered in the end, and so are the others', NYALA_ONLY, async (t) => {
  const node = await idle();
  const [flooder, other] = [await Peer.join(t, node), await Peer.join(t, node)];
  const askAndCancel = [1, 0].map((on) => frame('sync_request', { start_block: on, end_block: on * DPOS.tip.num }));
  flooder.write(Buffer.concat(Array(6000).fill(askAndCancel).flat()));
  await other.send('sync_request', { start_block: 5, end_block: 5 }).nextBlock(DPOS.trunk[4]);
  await flooder.send('sync_request', { start_block: 7, end_block: 7 }).nextBlock(DPOS.trunk[6]);
});

test('a listener with a rate serves a sync no faster, even to a peer that asks block by block', NYALA_ONLY, async (t) => {
  const blocks = DPOS.trunk.slice(-9);
  const bytesPerSecond = Math.floor(Buffer.concat(blocks.slice(0, -1).map(({ bytes }) => bytes)).length / 2);
  const p2pPort = await freePort();
  const node = await startAtTip(t, DPOS, ['--p2p-listen-endpoint', `127.0.0.1:${p2pPort}:${bytesPerSecond}B/s`]);
  const peer = await (await Peer.connect(t, { p2pPort })).join(node);
  const began = performance.now();
  for (const block of blocks) await peer.send('sync_request', { start_block: block.num, end_block: block.num }).nextBlock(block);
  assert.ok(performance.now() - began >= 2000);
});

test('the metrics describe each peer, and what a peer calls itself stays inside its label', NYALA_ONLY, async (t) => {
  const node = await idle();
  const peer = await Peer.join(t, node, { p2p_address: 'a"} 1\nforged 2' });
  const id = `connid="${peer.fields.node_id.slice(0, 7)}"`;
  const lines = await until('the peer to be listed', async () => {
    const { text } = await node.post('/v1/prometheus/metrics');
    return text.includes(id) && text.split('\n');
  });
  assert.ok(lines.includes(`nodeos_p2p_port{${id}} ${peer.socket.localPort}`));
  assert.ok(lines.includes(`nodeos_p2p_addr{address="a\\"} 1 forged 2",${id},ipv6="::ffff:127.0.0.1"} 0`));
});

test('a peer that hangs up is dialled again without waiting for connection-cleanup-period', async (t) => {
  const server = await Peer.listen(t);
  const node = await startAtTip(t, DPOS, ['--p2p-peer-address', server.address, '--connection-cleanup-period', '3600']);
  (await (await server.accept()).join(node)).close();
  await (await server.accept()).next('handshake');
});
