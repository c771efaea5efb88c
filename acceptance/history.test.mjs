// The action history, through WharfKit's v1.history calls.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { ABI, APIClient, Serializer } from '@wharfkit/antelope';
import { Client, DEV_KEY, FINALIZERS, PATIENT, action, authority, keyOf, signatureProviders, transfer } from './lib/client.mjs';
import { NYALA_ONLY, Node, until } from './lib/node.mjs';
import { exitCode, refused, stopCleanly } from './lib/operate.mjs';
import { FixedChain, shared } from './lib/ship-chain.mjs';
import { ALL_LOGS, PLUGINS, lastBlockInLog } from './lib/ship.mjs';

const FILTERS = ['--filter-on=*', '--filter-out', 'eosio:onblock:', '--filter-out', 'carol::'];
const MEMOS = Array.from({ length: 30 }, (_, i) => `payment ${i}`);
const otherKey = keyOf('history');

const chain = shared(after, async (t) => {
  const client = await Client.producing(t, FILTERS, ['history_api']);
  await client.createToken('alice', 'bob', 'carol');
  await client.push(action('eosio', 'updateauth', 'bob', { account: 'bob', permission: 'trade', parent: 'active', auth: authority(otherKey, 'alice') }));
  const payment = await client.commit(MEMOS.map((memo) => transfer('alice', 'bob', '1.0000 SYS', memo)));
  return { client, payment, history: new APIClient({ url: client.node.url }).v1.history };
});
const memosOf = ({ actions }) => actions.map(({ action_trace }) => action_trace.act.data.memo);

test('get_actions pages through an account\'s actions from either end, with their data decoded', NYALA_ONLY, async () => {
  const { history, payment } = await chain();
  const last = await history.get_actions('bob', -1, -3);
  assert.deepEqual(memosOf(last), MEMOS.slice(-3));
  assert.deepEqual(last.actions.map(({ block_num }) => Number(block_num)), Array(3).fill(payment.block_num));
  const all = await history.get_actions('bob', 0, 100);
  assert.deepEqual(all.actions.map(({ account_action_seq }) => Number(account_action_seq)), [...all.actions.keys()]);
  assert.deepEqual(memosOf(all).slice(-MEMOS.length), MEMOS);
  assert.deepEqual(memosOf(await history.get_actions('bob', 5, 2)), memosOf(all).slice(5, 8));
});

test('get_actions gives the last 20 by default, and nothing that was filtered out', NYALA_ONLY, async () => {
  const { client, history } = await chain();
  assert.deepEqual(memosOf(await client.call('history/get_actions', { account_name: 'bob' })), MEMOS.slice(-20));
  assert.deepEqual((await history.get_actions('carol', 0, 100)).actions, []);
  const names = (await history.get_actions('eosio', 0, 900)).actions.map(({ action_trace }) => action_trace.act.name);
  assert.deepEqual([names.includes('newaccount'), names.includes('onblock')], [true, false]);
});

test('get_transaction finds a transaction by its id or the start of it', NYALA_ONLY, async () => {
  const { client, history, payment } = await chain();
  const found = await history.get_transaction(payment.id);
  assert.deepEqual([String(found.id), Number(found.block_num), found.traces.length], [payment.id, payment.block_num, 3 * MEMOS.length]);
  assert.deepEqual(found.trx.trx.actions.map(({ data }) => data.memo), MEMOS);
  assert.equal((await client.call('history/get_transaction', { id: payment.id.slice(0, 10) })).id, payment.id);
  await assert.rejects(history.get_transaction('ab'.repeat(32)), (error) => error.name === 'tx_not_found');
});

test('get_key_accounts and get_controlled_accounts follow permissions', NYALA_ONLY, async () => {
  const { history } = await chain();
  assert.deepEqual((await history.get_key_accounts(otherKey.toPublic())).account_names.map(String), ['bob']);
  assert.deepEqual((await history.get_key_accounts(DEV_KEY.toPublic())).account_names.map(String), ['alice', 'bob', 'carol', 'eosio', 'eosio.token']);
  assert.deepEqual((await history.get_controlled_accounts('alice')).controlled_accounts.map(String), ['alice', 'bob']);
});

test('a request that makes no sense gives 400', NYALA_ONLY, async () => {
  const { client } = await chain();
  for (const [route, body] of [['get_actions', { account_name: 'Bob!' }], ['get_key_accounts', { public_key: 'x' }], ['get_transaction', undefined]]) {
    assert.equal((await client.node.post(`/v1/history/${route}`, body)).status, 400);
  }
});

test('after kill -9 each action is there once', NYALA_ONLY, async () => {
  const { client, history, payment } = await chain();
  await client.untilIrreversible(payment.block_num);
  const before = memosOf(await history.get_actions('bob', 0, 100));
  await client.node.stop('SIGKILL');
  await client.node.start(['-e', '-p', 'eosio', ...signatureProviders(DEV_KEY, FINALIZERS[0]), ...PATIENT, ...FILTERS], ['chain_api', 'history_api']);
  assert.deepEqual(memosOf(await history.get_actions('bob', 0, 100)), before);
});

/** Sets an ABI whose only action has one byte, under this name. */
function setField(name) {
  const abi = ABI.from({ structs: [{ name: 'note', base: '', fields: [{ name, type: 'uint8' }] }], actions: [{ name: 'note', type: 'note', ricardian_contract: '' }] });
  return action('eosio', 'setabi', 'notes', { account: 'notes', abi: Serializer.encode({ object: abi }) });
}
const note = (actor, byte) => action('notes', 'note', actor, new Uint8Array([byte]));

test('data is decoded with the ABI of its time, though the filters drop setabi', NYALA_ONLY, async (t) => {
  const filters = ['--filter-on', 'notes:note:alice'];
  const client = await Client.producing(t, filters, ['history_api']);
  const restart = async (plugins) => {
    await client.untilIrreversible(await client.head());
    await stopCleanly(client.node);
    await client.node.start(['-e', '-p', 'eosio', ...PATIENT, ...filters], ['chain_api', ...plugins]);
  };
  const kept = async () => (await client.call('history/get_actions', { account_name: 'alice' })).actions.map(({ action_trace }) => action_trace.act.data);
  const found = ({ id, block_num }) => client.call('history/get_transaction', { id, block_num_hint: block_num });
  const dataOf = async (trace) => (await found(trace)).trx.trx.actions.filter(({ name }) => name === 'note').map(({ data }) => data);

  await client.createAccounts('notes', 'alice', 'bob');
  await client.commit([note('alice', 0), setField('first')]);
  const [early, dropped] = [await client.push(note('alice', 1)), await client.commit(note('bob', 2))];
  const changing = await client.commit([note('alice', 3), setField('second'), note('alice', 4), setField('third')]);
  const droppedLater = await client.commit(note('bob', 5));
  await client.commit(setField('fourth'));
  const last = await client.commit(note('alice', 6));

  const expected = ['00', { first: 1 }, { first: 3 }, { second: 4 }, { fourth: 6 }];
  assert.deepEqual(await kept(), expected);
  assert.deepEqual((await found(changing)).traces.map(({ act }) => act.data), [{ first: 3 }, { second: 4 }]);
  assert.deepEqual(await Promise.all([early, dropped, changing, droppedLater].map(dataOf)), [[{ first: 1 }], [{ first: 2 }], ['03', '04'], [{ third: 5 }]]);

  // The history misses a change, and so no longer knows the ABIs of the actions that it dropped.
  await restart([]);
  await client.commit(setField('fifth'));
  await restart(['history_api']);
  assert.deepEqual(await kept(), expected);
  assert.deepEqual([await dataOf(last), await dataOf(droppedLater)], [[{ fourth: 6 }], ['05']]);
});

// The folder's contract had the ABIs of the test above, each followed by one action.
test('a history of format 1 gets the ABIs of its actions from the setabis that it kept', NYALA_ONLY, async (t) => {
  const node = await Node.create(t);
  execFileSync('tar', ['-xzf', 'data/history-v1.tar.gz', '-C', node.dataDir]);
  await node.start(['--filter-on=*'], ['chain_api', 'history_api']);
  const { actions } = (await node.post('/v1/history/get_actions', { account_name: 'alice' })).json;
  assert.deepEqual(actions.map(({ action_trace }) => action_trace.act.data), [{ first: 1 }, { second: 2 }, { third: 3 }]);
});

test('a replay applies new filters to old blocks, and delete-all-blocks begins a new history', NYALA_ONLY, async (t) => {
  const recorded = new FixedChain('ship-chain');
  const plugins = ['chain_api', 'history_api'];
  const node = await recorded.replayed(t, 20, ['--filter-on', 'alice::'], plugins);
  const count = async (account_name) => (await node.post('/v1/history/get_actions', { account_name })).json.actions.length;
  assert.deepEqual([await count('alice') > 0, await count('bob')], [true, 0]);
  await stopCleanly(node);
  await recorded.start(node, 20, ['--filter-on', 'bob::', '--replay-blockchain'], plugins);
  assert.ok(await count('bob') > 0);
  await stopCleanly(node);
  await node.start(['--filter-on', 'bob::', '--delete-all-blocks'], plugins);
  assert.equal(await count('bob'), 0);
});

test('a producer that starts over stops at once beside state history that begins later', NYALA_ONLY, async (t) => {
  const recorded = new FixedChain('ship-chain');
  const node = await recorded.replayed(t, 45, [], PLUGINS);
  await stopCleanly(node);
  await recorded.start(node, 45, ALL_LOGS, PLUGINS);
  await stopCleanly(node);
  node.launch(['--delete-all-blocks', '--genesis-json', 'genesis.json', ...recorded.producerFlags, ...ALL_LOGS], PLUGINS);
  assert.notEqual(await exitCode(node), 0);
  assert.equal(lastBlockInLog(node, 'chain_state_history'), 45);
  await until('the reason', () => /differs from this node's at block 2/.test(node.output), 5);
});

test('the trace API refuses a block number outside 32 bits, and pads a short id', async (t) => {
  const node = await new FixedChain('ship-chain').replayed(t, 8, ['--trace-no-abis'], ['chain_api', 'trace_api']);
  const statuses = (route, field, values) => Promise.all(values.map(async (value) => (await node.post(`/v1/trace_api/${route}`, { [field]: value })).status));
  assert.deepEqual(await statuses('get_block', 'block_num', [8, 2 ** 32 + 8, 8 - 2 ** 32, -1, null]), [200, 400, 400, 400, 404]);
  assert.deepEqual(await statuses('get_transaction_trace', 'id', ['abcdefabc', 12345678, 'abcdefa', null]), [404, 404, 400, 400]);
});

test('history options that make no sense are named', NYALA_ONLY, async (t) => {
  const node = await Node.create(t);
  assert.match(await refused(node, ['--filter-on', 'alice'], ['history_api']), /filter-on/);
  assert.match(await refused(node, ['--state-history-log-retain-blocks', '10'], PLUGINS), /1000 or more/);
  assert.match(await refused(node, ['--kafka-brokers', 'nowhere'], []), /kafka-brokers/);
});

test('history verify finds a lost index and a damaged entry, and rebuilds the index', NYALA_ONLY, async (t) => {
  const recorded = new FixedChain('ship-chain');
  const node = await recorded.replayed(t, recorded.last, [...ALL_LOGS, '--state-history-stride', '40'], PLUGINS);
  const folder = path.join(node.dataDir, 'state-history');
  const command = ['history', 'verify', '--state-history-dir', folder];
  const verify = (...flags) => spawnSync(process.env.NODE_COMMAND, [...command, ...flags], { encoding: 'utf8' });
  assert.match(verify('--rebuild-indices').stderr, /in use by another node/);
  await stopCleanly(node);

  const part = path.join(folder, 'retained', 'trace_history-41-80');
  const index = fs.readFileSync(`${part}.index`);
  fs.rmSync(`${part}.index`);
  assert.match(verify().stdout, /41-80.index is missing/);
  assert.match(execFileSync(process.env.NODE_COMMAND, [...command, '--rebuild-indices'], { encoding: 'utf8' }), new RegExp(`trace_history: checked blocks 2 to ${recorded.last}, all sound`));
  assert.deepEqual(fs.readFileSync(`${part}.index`), index);

  const log = fs.readFileSync(`${part}.log`);
  log[Number(index.readBigUInt64LE(8 * (50 - 41))) + 100] ^= 0xff;
  fs.writeFileSync(`${part}.log`, log);
  const damaged = verify();
  assert.deepEqual([damaged.status, /block 50/.test(damaged.stdout)], [1, true]);
  assert.equal(verify('--first', '51').status, 0);
});
