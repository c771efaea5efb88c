// Start flags that must lose nothing, and corners of the API in which clients rely on nodeos's ways.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Client, action } from './lib/client.mjs';
import { NYALA_ONLY, Node, until } from './lib/node.mjs';
import { WITH_PRODUCER_API, exists, exitCode, list, refused, run, snapshotFlags, stopCleanly } from './lib/operate.mjs';
import { DPOS, shared, startAtTip } from './lib/p2p-chains.mjs';
import { Connection } from './lib/read-http.mjs';
import { FixedChain, load, writeFiles } from './lib/ship-chain.mjs';
import { assertRefused, millis } from './lib/transact.mjs';

const chain = new FixedChain('ship-chain');
const stalled = shared((t) => startAtTip(t, DPOS, [], ['producer_api']));

test('a hard replay of a log that lacks its first blocks is refused before the state is deleted', NYALA_ONLY, async (t) => {
  const snapshot = load('operate-recorded').snapshots.dpos;
  const node = await chain.node(t, 0);
  await chain.start(node, snapshot.number, snapshotFlags(node, snapshot));
  await stopCleanly(node);
  assert.match(await refused(node, ['--hard-replay-blockchain']), /--snapshot/);
  await chain.start(node, snapshot.number);
});

test('delete-all-blocks starts a new chain in a folder that nodeos left', NYALA_ONLY, async (t) => {
  const node = await Node.create(t);
  writeFiles(node, { 'state/shared_memory.bin': Buffer.alloc(64) });
  assert.equal((await (await node.start(['--delete-all-blocks'])).info()).head_block_num, 1);
});

test('print-genesis-json finds the genesis state in the first part of a split log, and is refused with no log', async (t) => {
  await refused(await Node.create(t), ['--print-genesis-json']);
  const stride = ['--blocks-log-stride', '10'];
  const node = await chain.fresh(t, stride);
  await chain.push(node, 2, 30);
  await stopCleanly(node);
  const { code, output } = await run(node, [...stride, '--print-genesis-json']);
  assert.equal(code, 0, output);
  assert.match(output, /initial_timestamp/);
});

test('a scheduled snapshot that waits for finality outlives a restart', NYALA_ONLY, async (t) => {
  const node = await chain.fresh(t, [], WITH_PRODUCER_API);
  await node.post('/v1/producer/schedule_snapshot', { start_block_num: 20 });
  await chain.push(node, 2, 20);
  await stopCleanly(node);
  await chain.start(node, 20);
  await chain.push(node, 21, chain.last);
  await until('the snapshot', () => exists(node, `snapshots/snapshot-${chain.idOf(20)}.bin`));
});

test('terminate-at-block waits for the scheduled snapshot of an irreversible block', NYALA_ONLY, async (t) => {
  const node = await chain.fresh(t, ['--terminate-at-block', '45', '--read-mode', 'irreversible'], WITH_PRODUCER_API);
  await node.post('/v1/producer/schedule_snapshot', { start_block_num: 45 });
  await chain.send(node, 2, chain.last).catch(() => {}); // The node may stop before the last.
  assert.equal(await exitCode(node), 0);
  assert.deepEqual(list(node, 'snapshots', /snapshot-[0-9a-f]{64}/), [`snapshot-${chain.idOf(45)}.bin`]);
});

test('a node that does not produce runs transactions at the time just after its head', async () => {
  const client = new Client(await stalled());
  const headTime = millis((await client.node.info()).head_block_time);
  const { packed } = await client.sign(action('eosio', 'nothing', 'eosio'), { expiration: Math.floor(headTime / 1000) + 30 });
  for (const route of ['compute_transaction', 'send_transaction2']) {
    const { processed } = await client.call(`chain/${route}`, { transaction: packed });
    assert.equal(millis(processed.block_time), headTime + 500, route);
  }
});

test('a delayed transaction is not computed either', async () => {
  const client = new Client(await stalled());
  const { packed } = await client.sign(action('eosio', 'nothing', 'eosio'), { delay_sec: 1 });
  assertRefused(await client.node.post('/v1/chain/compute_transaction', { transaction: packed }), 500, 3040000, 'transaction_exception');
});

test('the message of an error tells an unknown block from an unknown account', async () => {
  const node = await stalled();
  assert.equal((await node.post('/v1/chain/get_block', { block_num_or_id: 99999 })).json.message, 'Unknown Block');
  assert.equal((await node.post('/v1/chain/get_account', { account_name: 'nobody' })).json.message, 'Account lookup');
});

test('a client that closes its half of the connection still gets its answer', async (t) => {
  const connection = await Connection.open(t, (await stalled()).httpPort);
  connection.post('/v1/producer/get_integrity_hash', '');
  connection.socket.end();
  assert.deepEqual(await connection.statuses(1), [201]);
  await connection.untilClosed();
});
