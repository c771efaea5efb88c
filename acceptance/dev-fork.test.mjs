// `nyala dev --fork`, on a Nyala and, where NODEOS names one, on a nodeos.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { Name, UInt64 } from '@wharfkit/antelope';
import { action, authority, Client, transfer } from './lib/client.mjs';
import { DevChain, example, rowsOf } from './lib/dev.mjs';
import { dice, erase, ForkedChain, gateway, outcomeOf, put, stockRoutesOnly, walk } from './lib/fork.mjs';
import { Node, NYALA_ONLY, until } from './lib/node.mjs';

const TABLES = ['plain', 'masked'];
const KEY_TYPES = ['i64', 'i64', 'i128', 'sha256', 'float64', 'float128'];
const READS = /^\/v1\/chain\/get_/;

/** Rows with scattered keys, a run of consecutive ones, and equal values; and a table that the ABI leaves out. */
async function fill(source) {
  const roll = dice(1);
  await source.boot();
  await source.createToken('alice', 'bob', 'items');
  await source.deploy('items', 'fork_items');
  for (const table of TABLES) await source.push(Array.from({ length: 12 }, (_, i) => put(table, 5 * i + roll(5), roll(9) - 4, i % 2 ? 'alice' : 'items')));
  await source.push(Array.from({ length: 30 }, (_, i) => put('plain', 100 + i, 2)));
  await source.commit([
    put('unlisted', 1, 1),
    action('eosio', 'updateauth', 'alice', { account: 'alice', permission: 'pay', parent: 'active', auth: authority() }),
    action('eosio', 'linkauth', 'alice', { account: 'alice', code: 'eosio.token', type: 'transfer', requirement: 'pay' }),
  ]);
}

function* transactions(seed) {
  const roll = dice(seed);
  yield action('eosio.token', 'transfer', 'alice@pay', { from: 'alice', to: 'bob', quantity: '1.0000 SYS', memo: '' });
  yield transfer('bob', 'alice', '5000.0000 SYS');
  yield action('items', 'erase', 'alice@pay', { table: 'plain', id: 1 });
  yield action('eosio', 'deleteauth', 'alice', { account: 'alice', permission: 'pay' });
  yield walk('plain', 0, 90, 50);
  yield walk('plain', 1, 3, -20);
  for (let i = 0; i < 30; i++) {
    const [table, index] = [TABLES[roll(2)], roll(6)];
    yield [put(table, roll(60), roll(9) - 4, roll(2) ? 'bob' : 'items'), erase(table, roll(60)), walk(table, index, index ? roll(11) - 5 : roll(70), roll(9) - 4)][roll(3)];
  }
}

async function assertSameState(fork, source) {
  const queries = TABLES.flatMap((table) => KEY_TYPES.map((key_type, index) => ({ code: 'items', scope: 'items', table, key_type, index_position: index + 1, reverse: index % 2 === 1, limit: 100, show_payer: true })));
  for (const query of queries) assert.deepEqual(await fork.call('chain/get_table_rows', query), await source.call('chain/get_table_rows', query), JSON.stringify(query));
  for (const query of [{ code: 'items', limit: 100 }, { code: 'eosio.token', reverse: true }]) {
    assert.deepEqual(await fork.call('chain/get_table_by_scope', query), await source.call('chain/get_table_by_scope', query));
  }
  for (const account_name of ['alice', 'bob', 'items']) {
    const [ours, theirs] = await Promise.all([fork, source].map((chain) => chain.call('chain/get_account', { account_name })));
    for (const field of ['ram_usage', 'ram_quota', 'permissions', 'created', 'last_code_update']) assert.deepEqual(ours[field], theirs[field], field);
  }
}

/** The fork goes first, so that it has fetched each row before the source changes it. */
async function assertSameTraces(fork, source, seed) {
  const outcomes = [];
  for (const each of transactions(seed)) outcomes.push(outcomeOf(await fork.send(each)));
  for (const table of TABLES) for (const [index, key_type] of KEY_TYPES.entries()) await rowsOf(fork, 'items', 'items', table, { key_type, index_position: index + 1, limit: 100 });
  for (const each of transactions(seed)) {
    const theirs = await source.push(each).then((processed) => ({ json: { processed } }), (error) => error);
    assert.deepEqual(outcomes.shift(), outcomeOf(theirs), JSON.stringify(each));
  }
  await source.blocks(2);
  await assertSameState(fork, source);
}

const errorOf = ({ json }) => json.error.details[0].message;

test('a fork of a nodeos gives its traces', { skip: NYALA_ONLY.skip || (!process.env.NODEOS && 'set NODEOS to run this') }, async (t) => {
  const source = await Client.producing(t, ['--contracts-console'], [], process.env.NODEOS);
  await fill(source);
  await assertSameTraces(await ForkedChain.start(t, ['--fork', source.node.url]), source, 2);
});

test("index entries that nodeos's routes leave in doubt", NYALA_ONLY, async (t) => {
  const source = await DevChain.start(t, ['--manual', '--contract', example('notebook')]);
  const setNote = (scope, key, user, datum) =>
    source.call('dev/set_row', { code: 'notebook', scope, table: 'notes', key, row: { user, datum: 7, status: 0 }, secondary_keys: [{ key_type: 'i64', key: datum }] });
  // Bob's row has the bytes of alice's, with her key and her secondary key in them.
  await setNote('notebook', 'alice', 'alice', 7);
  await setNote('notebook', 'bob', 'alice', 5);
  await setNote('notebook', 'carol', 'carol', 9);
  for (let key = 100; key <= 200; key++) await setNote('long', key, String(Name.from(UInt64.from(key))), key);
  const gate = Object.assign(await gateway(t, source.node), { refuse: stockRoutesOnly });
  const byDatum = (chain, scope, lower_bound) => rowsOf(chain, 'notebook', scope, 'notes', { index_position: 2, key_type: 'i64', lower_bound, upper_bound: lower_bound });
  const fork = await ForkedChain.start(t, ['--fork', gate.url]);

  await t.test('twins are refused, by either key', async () => {
    await assert.rejects(byDatum(fork, 'notebook', 5), /two rows with the same bytes/);
    assert.match(errorOf(await fork.send(action('notebook', 'erase', 'bob', { user: 'bob' }))), /two rows with the same bytes/);
    assert.deepEqual(await byDatum(fork, 'notebook', 9), await byDatum(source, 'notebook', 9));
  });

  await t.test("a table that is too long to look for twins needs the user's word", async (t) => {
    gate.maxRows = 1;
    await assert.rejects(byDatum(fork, 'long', 150), /too many rows.*--fork-unique-rows/);
    const trusting = await ForkedChain.start(t, ['--fork', gate.url, '--fork-unique-rows']);
    assert.deepEqual(await byDatum(trusting, 'long', 150), await byDatum(source, 'long', 150));
  });
});

test('forks of a Nyala', NYALA_ONLY, async (t) => {
  const source = await Client.producing(t, ['--contracts-console', '--past-state-blocks', '-1']);
  await fill(source);
  const filled = await source.head();
  const plainThen = await rowsOf(source, 'items', 'items', 'plain', { limit: 100 });

  await t.test("by nodeos's routes alone", async (t) => {
    const gate = Object.assign(await gateway(t, source.node), { refuse: stockRoutesOnly });
    const fork = await ForkedChain.start(t, ['--fork', `${gate.url}/?key=secret`]);
    assert.match(fork.node.output, /rows that are fetched at different times may\s+disagree/);
    assert.notEqual((await fork.node.info()).chain_id, (await source.node.info()).chain_id);
    await assertSameTraces(fork, source, 3);
    assert.match(errorOf(await fork.send(erase('unlisted', 1))), /table unlisted of items.*is not in the contract's ABI/);
    assert.match(errorOf(await fork.node.post('/v1/producer/create_snapshot')), /needs the whole state/);

    const balance = await fork.balance('bob');
    await source.commit(transfer('alice', 'bob'));
    assert.equal(await fork.balance('bob'), balance);

    let refusals = 2;
    gate.refuse = () => refusals-- > 0 && (refusals ? [429, { 'Retry-After': '1' }] : [503]);
    assert.equal(await fork.balance('eosio'), '997000.0000 SYS');
    gate.refuse = () => [403];
    assert.match(errorOf(await fork.send(transfer('alice', 'carol'))), /refuses a read: HTTP 403/);
    gate.refuse = stockRoutesOnly;
    assert.equal((await fork.send(transfer('alice', 'carol'))).json.error.name, 'eosio_assert_message_exception');
    assert.deepEqual(gate.paths.filter((each) => !READS.test(each) || !each.endsWith('?key=secret')), []);
    assert.doesNotMatch(fork.node.output, /secret/);
  });

  await t.test('at its head, which then stays fixed', async (t) => {
    const fork = await ForkedChain.start(t, ['--fork', source.node.url]);
    assert.doesNotMatch(fork.node.output, /disagree/);
    await assertSameTraces(fork, source, 4);
    assert.ok((await fork.send(erase('unlisted', 1))).json.processed);
  });

  await t.test('at a past block, through reverts, a restart and the loss of the source', async (t) => {
    const gate = await gateway(t, source.node);
    const flags = ['--fork', gate.url, '--fork-block', String(filled), '--contract', example('notebook')];
    const kept = [...flags, '--data-dir', path.join(source.node.dir, 'fork')];
    const fork = await ForkedChain.start(t, kept);
    const plain = () => rowsOf(fork, 'items', 'items', 'plain', { limit: 100 });
    assert.deepEqual(await plain(), plainThen);

    await fork.call('dev/save');
    await fork.push(erase('plain', plainThen[0].id));
    const { id } = await fork.call('dev/save');
    await fork.call('dev/delete_row', { code: 'items', scope: 'items', table: 'plain', key: 100 });
    await fork.call('dev/set_code', { account: 'eosio.token', wasm: '' });
    await fork.call('dev/revert', { id });
    await fork.push(transfer('alice', 'bob'));
    assert.equal(await fork.balance('bob'), '1001.0000 SYS');
    await fork.call('dev/produce_blocks', { count: 3 });
    await fork.node.stop();
    gate.refuse = () => [403];
    await fork.restart(kept);
    assert.deepEqual(await plain(), plainThen.slice(1));
    assert.equal(await fork.balance('bob'), '1001.0000 SYS');
  });

  await t.test('a second run needs no source, and says so', async (t) => {
    const fork = await ForkedChain.start(t, ['--fork', source.node.url]);
    await fork.push(transfer('alice', 'bob'));
    const balance = await fork.balance('bob');
    await Promise.all([fork.node.stop(), source.node.stop()]);
    await fork.restart(['--fork', source.node.url]);
    assert.match(fork.node.output, /from an earlier run: the source does not answer/);
    await fork.push(transfer('alice', 'bob'));
    assert.equal(await fork.balance('bob'), balance);
    assert.match(errorOf(await fork.send(erase('plain', 1)).catch((error) => error)), /gives no answer/);
  });

  await t.test('what needs the whole state is refused', async (t) => {
    const node = await Node.create(t);
    const flags = ['--integrity-hash-on-start', '--integrity-hash-on-stop'];
    assert.notEqual(await DevChain.launch(node, ['--fork', source.node.url, '--fork-cache', path.join(node.dir, 'cache'), ...flags]).exited, 0);
    await until('the refusals', () => flags.every((flag) => node.output.includes(`does not take ${flag}`)), 5);
  });

  await t.test('a source that is not there is named without its secrets', async (t) => {
    const node = await Node.create(t);
    const url = `${source.node.url.replace('//', '//user:secret@')}/secret`;
    assert.notEqual(await DevChain.launch(node, ['--fork', url, '--fork-cache', path.join(node.dir, 'cache')]).exited, 0);
    await until('the refusal', () => /--fork: the source 127\.0\.0\.1:\d+ gives no answer/.test(node.output), 5);
    assert.doesNotMatch(node.output, /secret/);
  });
});
