// One data folder passes from the nodeos at NODEOS to Nyala and back, as the chain's only producer and finalizer.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Client, transfer } from './lib/client.mjs';
import { Node } from './lib/node.mjs';
import { FLAGS } from './lib/operate-crash.mjs';
import { getBlock, readFile, stopCleanly, WITH_PRODUCER_API } from './lib/operate.mjs';

const { NODEOS, NODE_COMMAND: NYALA } = process.env;

/** Starts the folder's next owner, which must keep the last one's head and make a transfer final. */
async function takeOver(client, command, before) {
  client.node.command = command;
  await client.node.start(FLAGS, WITH_PRODUCER_API);
  assert.equal((await getBlock(client.node, before.head_block_num)).json.id, before.head_block_id);
  await client.untilIrreversible(before.head_block_num + 2);
  await client.untilIrreversible((await client.push(transfer('alice', 'bob'))).block_num);
}

/** Takes a snapshot and stops, leaving reversible blocks that the finalizer has voted for. */
async function leave(client) {
  const { snapshot_name: snapshot } = await client.call('producer/create_snapshot');
  await client.blocks(3);
  const info = await client.node.info();
  await stopCleanly(client.node);
  return { snapshot, info };
}

test('finality goes on when Nyala takes over from nodeos, and when nodeos takes over again', { skip: !NODEOS && 'NODEOS is not set' }, async (t) => {
  const client = new Client(await Node.create(t));
  const { node } = client;
  node.command = NODEOS;
  await node.start(FLAGS, WITH_PRODUCER_API);
  await client.boot();
  await client.toSavanna();
  await client.createToken('alice', 'bob');
  const byNodeos = await leave(client);
  const nodeosState = fs.statSync(path.join(node.dataDir, 'state/shared_memory.bin')).mtimeMs;
  const forkDb = readFile(node, 'blocks/reversible/fork_db.dat');

  await takeOver(client, NYALA, byNodeos.info);
  const byNyala = await leave(client);
  assert.equal(fs.statSync(path.join(node.dataDir, 'state/shared_memory.bin')).mtimeMs, nodeosState);
  assert.ok(readFile(node, 'blocks/reversible/fork_db.dat').equals(forkDb));

  execFileSync(NYALA, ['blocklog', 'fork-db', '--blocks-dir', path.join(node.dataDir, 'blocks')]);
  fs.rmSync(path.join(node.dataDir, 'state'), { recursive: true });
  // As a producer, nodeos would not execute the reversible blocks, and would fork away from its finalizer's lock.
  node.command = NODEOS;
  await node.start(['--snapshot', byNyala.snapshot]);
  await client.untilHead(byNyala.info.head_block_num);
  await stopCleanly(node);
  await takeOver(client, NODEOS, byNyala.info);
  assert.deepEqual(await client.call('chain/get_currency_balance', { code: 'eosio.token', account: 'bob' }), ['1002.0000 SYS']);
});
