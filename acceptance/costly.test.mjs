// The actions of contracts/costly.c, on nodes whose heap is smaller than what the actions write, read or send.
// `scripts/benchmark costly` runs them at full size beside nodeos.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { action, authority, Client, DEV_KEY, PATIENT } from './lib/client.mjs';
import { Node, NYALA_ONLY } from './lib/node.mjs';
import { getTransaction } from './lib/trace.mjs';

process.env.NYALA_JAVA_OPTS = '-Xmx192m';

const FLAGS = ['--chain-state-db-size-mb', '4096', '--contracts-console', '--disable-subjective-account-billing', 'costly'];
const HISTORY = ['--trace-history', '--chain-state-history', '--trace-no-abis', '--disable-replay-opts'];
const HISTORY_PLUGINS = ['chain_api', 'producer_api', 'state_history', 'trace_api'];
const OUT_OF_TIME = /^(tx_cpu_usage_exceeded|deadline_exception|block_cpu_usage_exceeded)$/;

/** Of 64 KiB each. */
const ROWS = 3_500;
const CROWD = 500;

/** How often each does its work: little enough for a slow machine. Those that use rows up come last. */
const AFFORDABLE = {
  rewrite: 5_000, resize: 3_500, churn: 5_000, churntables: 5_000, churnindex: 5_000, reindex: 10_000, hoard: 300, hoardsmall: 5_000,
  walk: ROWS, read: ROWS, walksmall: 5_000, walkindex: 5_000, inline: 20, tree: 1, swarm: 2_000, notify: 4, notifybig: 20, authorize: 1,
  checkauth: 1, returns: 500, print: 300, defer: 15, setabi: 15, setcode: 3, memories: 1, frames: 50, sha: 1, ripemd: 1, keccak: 1,
  modexp: 2, pairing: 10, erase: ROWS, drain: 5_000,
};

const costly = (name, times, start = 0) => action('costly', name, 'costly', new Uint8Array(new Uint32Array([start, times]).buffer));

/** The chain's parameters in the order of set_blockchain_parameters_packed: the defaults, but for time and depth. */
const LIMITS = new Uint8Array(new Uint32Array([
  1_048_576, 0, 1_000, 524_288, 12, 500, 20, 100, 450_000, 1_000, 400_000, 100, 3_600, 600, 3_888_000, 524_287, (6 << 16) | 10,
]).buffer);

const stateOf = (client) => client.call('producer/get_integrity_hash');

async function producerWithContract(t) {
  const chain = await Client.producing(t, FLAGS);
  await chain.boot({ except: ['DISABLE_DEFERRED_TRXS_STAGE_1', 'DISABLE_DEFERRED_TRXS_STAGE_2', 'SAVANNA'] });
  await chain.push(action('eosio', 'setparams', 'eosio', LIMITS));
  const letter = (number) => String.fromCharCode(97 + number);
  for (let first = 0; first < CROWD; first += 100) {
    await chain.createAccounts(...Array.from({ length: 100 }, (_, i) => `crowd${letter(Math.floor((first + i) / 26))}${letter((first + i) % 26)}`));
  }
  await chain.createAccounts('costly');
  await chain.push(action('eosio', 'newaccount', 'eosio', { creator: 'eosio', name: 'guest', owner: authority(), active: authority(DEV_KEY, 'costly') }));
  await chain.deploy('costly', 'costly');
  await chain.push(costly('fillsmall', 5_000));
  for (let start = 0; start < ROWS; start += 250) await chain.push(costly('fill', 250, start));
  return chain;
}

test('costly transactions', async (t) => {
  const chain = await producerWithContract(t);
  const ids = {};

  await t.test('a producer takes those that it has time for', async () => {
    for (const [name, times] of Object.entries(AFFORDABLE)) ids[name] = (await chain.push(costly(name, times))).id;
  });

  await t.test('a reply has as many traces as fit, and counts the rest', NYALA_ONLY, async () => {
    const trace = await chain.push(costly('inline', 20));
    assert.ok(trace.omitted_action_traces > 0);
    assert.equal(trace.action_traces.length + trace.omitted_action_traces, 21);
  });

  await t.test('it only runs out of time on those that never end', async () => {
    for (const name of ['inline', 'tree', 'hoard', 'defer', 'resize']) {
      const { json, text } = await chain.send(costly(name, 1_000_000), { max_cpu_usage_ms: 60 });
      assert.match(json?.error?.name ?? text, OUT_OF_TIME, name);
    }
  });

  await chain.untilIrreversible(await chain.head());
  await chain.call('producer/pause');
  await sleep(1_500); // The block that was begun is still produced.
  const head = await chain.head();
  const state = await stateOf(chain);
  const follower = new Client(await Node.create(t));
  const following = [...FLAGS, ...HISTORY, ...PATIENT, '--p2p-peer-address', `127.0.0.1:${chain.node.p2pPort}`];

  await t.test('a follower that keeps history reaches the same state', async () => {
    await follower.node.start(following, HISTORY_PLUGINS);
    await follower.untilHead(head);
    assert.deepEqual(await stateOf(follower), state);
    assert.equal((await getTransaction(follower.node, ids.swarm)).json.actions.length, AFFORDABLE.swarm + 1);
  });

  await t.test('traces that no reply could hold are refused', NYALA_ONLY, async () => {
    assert.match((await getTransaction(follower.node, ids.inline)).text, /too large for a reply/);
    assert.equal(await follower.node.stop(), 0);
  });

  await t.test('a replay reaches the same state', async () => {
    assert.equal(await chain.node.stop(), 0);
    await chain.node.start([...FLAGS, '--replay-blockchain'], ['chain_api', 'producer_api']);
    await chain.untilHead(head);
    assert.deepEqual(await stateOf(chain), state);
  });
});
