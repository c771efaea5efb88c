// Each store has a small disk of its own, which is filled in turn. The node stops cleanly, and goes on once there is room.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Client, transfer } from './lib/client.mjs';
import { NYALA_ONLY, Node, until } from './lib/node.mjs';
import { getBlock, list, stopCleanly } from './lib/operate.mjs';
import { FLAGS } from './lib/operate-crash.mjs';
import { ALL_LOGS } from './lib/ship.mjs';

const FAILED = 254;
const STORES = ['blocks', 'blocks/reversible', 'state', 'finalizers', 'state-history', 'traces', 'history'];
const ARGS = [...FLAGS, ...ALL_LOGS, '--trace-no-abis', '--filter-on=*'];
const PLUGINS = ['chain_api', 'producer_api', 'state_history', 'trace_api', 'history_api'];

function mount(folder) {
  fs.mkdirSync(folder, { recursive: true });
  return spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=32m', 'none', folder]).status === 0;
}

/** Takes all the room on a folder's disk, and gives a function that frees it again. */
function fill(folder) {
  const ballast = path.join(folder, 'ballast');
  assert.throws(() => fs.writeFileSync(ballast, Buffer.alloc(33 << 20)), { code: 'ENOSPC' });
  return () => fs.rmSync(ballast);
}

test('a full disk', NYALA_ONLY, async (t) => {
  const node = await Node.create();
  const client = new Client(node);
  const folder = (name) => path.join(node.dataDir, name);
  const mounted = [...STORES, 'snapshots'].map(folder).filter(mount);
  t.after(async () => {
    await node.stop('SIGKILL');
    for (const each of mounted.reverse()) execFileSync('umount', [each]);
    await node.dispose();
  });
  if (mounted.length <= STORES.length) return t.skip('this user cannot mount a tmpfs');

  async function assertStopsForWantOfRoom(store) {
    await until('the node to stop', () => !node.running);
    assert.equal(await node.exited, FAILED, node.output.slice(-3000));
    await until('the reason', () => /The disk is full/.test(node.output), 5);
    assert.ok(node.output.slice(-3000).includes(folder(store)), node.output.slice(-3000));
  }

  await t.test('at the first start', async () => {
    const free = fill(folder('state'));
    node.launch(ARGS, PLUGINS);
    await assertStopsForWantOfRoom('state');
    free();
  });

  await node.start(ARGS, PLUGINS);
  await client.untilHead(2);
  await client.boot();
  await client.toSavanna();
  await client.createToken('alice', 'bob');

  for (const store of STORES) {
    await t.test(`under ${store}`, async () => {
      const info = await node.info();
      const free = fill(folder(store));
      const payments = Array.from({ length: 30 }, (_, i) => transfer('alice', 'bob', '0.0001 SYS', String(i).repeat(100)));
      if (store === 'state') {
        // A stop writes a checkpoint without the wait for the next, and the contract needs new pages.
        await client.untilIrreversible((await client.deploy('alice', 'bios2')).block_num);
        node.process.kill('SIGTERM');
      } else {
        await until('the node to stop', () => client.send(payments, { info }).catch(() => {}).then(() => !node.running));
      }
      await assertStopsForWantOfRoom(store);

      free();
      await node.start(ARGS, PLUGINS);
      const { id, block_num: number } = await client.push(transfer('alice', 'bob'));
      await client.untilIrreversible(number);
      assert.equal((await getBlock(node, info.last_irreversible_block_num)).json.id, info.last_irreversible_block_id);
      assert.equal((await client.call('trace_api/get_transaction_trace', { id })).id, id);
      assert.equal((await client.call('history/get_transaction', { id })).id, id);
    });
  }

  await t.test('under snapshots, where only the snapshot fails', async () => {
    const free = fill(folder('snapshots'));
    assert.match((await node.post('/v1/producer/create_snapshot')).text, /No space left/);
    free();
    assert.deepEqual(list(node, 'snapshots', /snapshot-/), []);
    await client.call('producer/create_snapshot');
  });

  await t.test('the logs are whole', async () => {
    await stopCleanly(node);
    execFileSync(process.env.NODE_COMMAND, ['blocklog', 'verify', '--blocks-dir', folder('blocks')]);
    execFileSync(process.env.NODE_COMMAND, ['history', 'verify', '--state-history-dir', folder('state-history')]);
  });
});
