// Three producers under mixed load for SOAK_MINUTES, whose use of memory and handles must stay flat.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { action, Client, DEV_KEY, FINALIZERS, keyOf, PATIENT, signatureProviders, transfer } from './lib/client.mjs';
import { Node, PROJECT } from './lib/node.mjs';
import { ALL_LOGS, Ship } from './lib/ship.mjs';

const MINUTES = Number(process.env.SOAK_MINUTES);
const SAMPLES = 12;
const PRODUCERS = ['eosio', 'second', 'third'];
const PLUGINS = ['chain_api', 'producer_api', 'state_history', 'history_api', 'trace_api'];
const FLAGS = [...PATIENT, ...ALL_LOGS, '--filter-on', '*', '--trace-no-abis', '--p2p-max-nodes-per-host', '3'];
const TOKEN = fs.readFileSync(path.join(PROJECT, 'contracts', 'token.wasm'));

/** How much the last third of the run may exceed the middle third: a share, and an amount for noise. */
const LEEWAY = { 'heap MB': [0.15, 16], 'native MB': [0.15, 32], 'class space MB': [0.1, 4], 'file handles': [0, 12], 'LMDB readers': [0, 16] };

const keyFor = (producer) => (producer === 'eosio' ? DEV_KEY : keyOf(producer));

async function startNetwork(t) {
  const clients = [];
  for (const [i, producer] of PRODUCERS.entries()) {
    const peers = clients.flatMap(({ node }) => ['--p2p-peer-address', `127.0.0.1:${node.p2pPort}`]);
    const node = await Node.create(t);
    await node.start([...(i ? [] : ['-e']), '-p', producer, ...signatureProviders(keyFor(producer), FINALIZERS[i]), ...peers, ...FLAGS], PLUGINS);
    clients.push(new Client(node));
  }
  const [first] = clients;
  await first.untilHead(2);
  await first.boot();
  await first.createToken('alice', 'bob', 'restless', ...PRODUCERS.slice(1));
  await first.toSavanna(FINALIZERS.slice(0, 3), 2);
  await first.setProducers(PRODUCERS.map((producer) => [producer, keyFor(producer)]));
  await first.blocks(30);
  return clients;
}

/** The token, made another module by a custom section, and a notification that gets it compiled. */
function redeployment(number) {
  const section = Buffer.from([0, 6, 1, 0x6e, 0, 0, 0, 0]);
  section.writeUInt32LE(number, 4);
  return [
    action('eosio', 'setcode', 'restless', { account: 'restless', vmtype: 0, vmversion: 0, code: Buffer.concat([TOKEN, section]) }),
    transfer('alice', 'restless', '0.0001 SYS'),
  ];
}

async function measure({ process: { pid }, dataDir }) {
  const jcmd = async (command) => (await promisify(execFile)(path.join(path.dirname(fs.realpathSync(`/proc/${pid}/exe`)), 'jcmd'), [String(pid), command])).stdout;
  const megabytes = (text, pattern) => Math.round(Number(text.match(pattern)[1]) / 1024);
  await jcmd('GC.run');
  const heap = await jcmd('GC.heap_info');
  const counters = await jcmd('PerfCounter.print');
  return {
    'heap MB': megabytes(heap, /used (\d+)K/),
    'native MB': megabytes(fs.readFileSync(`/proc/${pid}/status`, 'utf8'), /RssAnon:\s*(\d+)/) - megabytes(heap, /committed (\d+)K/),
    'class space MB': Math.round(megabytes(counters, /sun\.gc\.metaspace\.used=(\d+)/) / 1024),
    'file handles': fs.readdirSync(`/proc/${pid}/fd`).length,
    // The most slots that were ever taken, from the header of LMDB's lock file on Linux.
    'LMDB readers': fs.readFileSync(path.join(dataDir, 'state/nyala/lock.mdb')).readUInt32LE(56),
  };
}

test('memory and handles stay flat under mixed load', { skip: !MINUTES && 'SOAK_MINUTES is not set' }, async (t) => {
  // A heap of fixed size that is all resident, so that the rest of the process is native memory.
  process.env.NYALA_JAVA_OPTS = '-Xms256m -Xmx256m -XX:+AlwaysPreTouch';
  const clients = await startNetwork(t);
  const done = {};
  let isRunning = true;
  const repeat = async (name, pauseMillis, work) => {
    const tally = (done[name] = { passed: 0, failed: 0 });
    for (let turn = 0; isRunning; turn++, await sleep(pauseMillis)) {
      try {
        await work(clients[turn % clients.length], turn);
        tally.passed++;
      } catch (error) {
        tally.failed++;
        tally.lastError = error.message;
      }
    }
  };
  const load = Promise.all([
    repeat('transfers', 200, (client, turn) => client.push(transfer('alice', 'bob', '0.0001 SYS', `${turn}`))),
    repeat('setcodes', 600, (client, turn) => client.push(redeployment(turn))),
    repeat('rounds of reads', 300, async (client) => {
      const block = { block_num_or_id: (await client.node.info()).last_irreversible_block_num };
      await client.call('chain/get_block', block);
      await client.call('chain/get_account', { account_name: 'alice' });
      await client.call('history/get_actions', { account_name: 'bob' });
      await client.call('trace_api/get_block', { block_num: block.block_num_or_id });
    }),
    repeat('state-history sessions', 2000, async (client) => {
      const ship = await Ship.connect({ after() {} }, client.node);
      await ship.request((await client.head()) - 10).take(14).finally(() => ship.socket.terminate());
    }),
  ]);

  const samples = [];
  try {
    for (const began = Date.now(); samples.length < SAMPLES; ) {
      await sleep(Math.max(0, began + ((samples.length + 1) * MINUTES * 60_000) / SAMPLES - Date.now()));
      samples.push(await Promise.all(clients.map(({ node }) => measure(node))));
    }
  } finally {
    isRunning = false;
    await load;
  }

  t.diagnostic(JSON.stringify(done));
  const series = clients.flatMap((_, node) => Object.keys(LEEWAY).map((what) => ({ node, what, values: samples.map((sample) => sample[node][what]) })));
  for (const { node, what, values } of series) t.diagnostic(`node ${node + 1}, ${what}: ${values.join(' ')}`);
  for (const { node, what, values } of series) {
    const [middle, last] = [1, 2].map((third) => Math.max(...values.slice((third * SAMPLES) / 3, ((third + 1) * SAMPLES) / 3)));
    assert.ok(last <= middle * (1 + LEEWAY[what][0]) + LEEWAY[what][1], `${what} of node ${node + 1} grew from ${middle} to ${last}`);
  }
  for (const [name, { passed, failed, lastError }] of Object.entries(done)) assert.ok(failed < passed / 20, `${failed} ${name} failed: ${lastError}`);
  const head = await clients[0].head();
  await Promise.all(clients.map((client) => client.untilIrreversible(head)));
});
