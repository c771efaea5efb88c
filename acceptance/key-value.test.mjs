// EOSIO 2.1's key-value tables, which a node has only with --offer-key-value-tables.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { Name, Serializer } from '@wharfkit/antelope';
import eosjs from 'eosjs';
import { Client, DEV_KEY, FINALIZERS, PATIENT, action, bios, signatureProviders } from './lib/client.mjs';
import { Model, ROW_BYTES, hex, linesOf, randomScripts, step, steps } from './lib/key-value.mjs';
import { NYALA_ONLY, Node, PROJECT } from './lib/node.mjs';
import { WITH_PRODUCER_API, integrityHash, stopCleanly } from './lib/operate.mjs';
import { shared } from './lib/ship-chain.mjs';
import { Ship, decode } from './lib/ship.mjs';

const { Api, JsonRpc, Serialize } = eosjs;
const DIGEST = '825ee6288fb1373eab1b5187ec2f04f6eacb39cb3a97f356a07c91622dd61d16';
const FLAGS = ['--offer-key-value-tables', '--contracts-console', '--chain-state-history', '--max-transaction-time', '-1'];
const ABI = JSON.parse(fs.readFileSync(path.join(PROJECT, 'contracts', 'key_value.abi')));

const chain = shared(after, async (t) => {
  const client = await Client.producing(t, FLAGS, ['state_history']);
  await client.boot();
  await client.createAccounts('store', 'other', 'random', 'atlas', 'alice');
  for (const account of ['store', 'other', 'random', 'atlas']) await client.deploy(account, 'key_value');
  return client;
});
const run = async (list, ...rest) => linesOf((await (await chain()).push(steps(list, ...rest))).action_traces[0]);
const refuses = (name, list, ...rest) => assert.rejects(run(list, ...rest), (error) => error.json?.error.name === name);
const ramOf = async (account_name) => (await (await chain()).call('chain/get_account', { account_name })).ram_usage;

test('without the option the feature, its host functions and its route do not exist', NYALA_ONLY, async (t) => {
  const client = await Client.producing(t);
  assert.ok(!Object.values(await client.features()).includes(DIGEST));
  await client.boot();
  await client.createAccounts('store');
  await assert.rejects(client.push(bios('activate', { digest: DIGEST })), /subjective_block_production_exception/);
  await assert.rejects(client.deploy('store', 'key_value'), /wasm_serialization_error/);
  assert.equal((await client.node.post('/v1/chain/get_kv_table_rows', { code: 'store' })).status, 404);
});

test('keys and values have limits, and a contract writes only its own keys', NYALA_ONLY, async () => {
  const longest = 'ab'.repeat(1024);
  assert.deepEqual(await run([step('setzeros', { key: longest, a: 1 << 20 }), step('erase', { key: longest })]), [1, -1].map((sign) => `${sign * (ROW_BYTES + 1024 + (1 << 20))}`));
  await refuses('kv_limit_exceeded', [step('set', { key: `${longest}00` })]);
  await refuses('kv_limit_exceeded', [step('setzeros', { a: (1 << 20) + 1 })]);
  await refuses('kv_bad_iter', [step('create', { key: `${longest}00` })]);
  await refuses('kv_bad_iter', Array(1025).fill(step('create')));
  assert.deepEqual(await run([step('get', { key: longest.repeat(50) }), step('erase', { key: longest.repeat(50) })]), ['0 0', '0']);
  for (const op of ['set', 'erase']) await refuses('table_operation_not_permitted', [step(op, { contract: 'other' })]);
  await refuses('wasm_exception', [step('setoverlap', { key: '01' })]);
  await refuses('invalid_table_payer', [step('set', { payer: '' })]);
  await refuses('unauthorized_ram_usage_increase', [step('set', { payer: 'alice' })]);
});

test('handles count from 1 and are used again, and a notified contract gets none of its sender\'s', NYALA_ONLY, async () => {
  const [create, destroy] = [step('create'), (a) => step('destroy', { a })];
  assert.deepEqual(await run([create, create, create, destroy(1), destroy(3), create, create, create]), ['1', '2', '3', '', '', '3', '1', '4']);
  for (const a of [0, 1, 2, 0xffffffff]) await refuses('kv_bad_iter', [create, destroy(1), step('status', { a })]);
  await refuses('kv_bad_iter', [create, step('create', { contract: 'other' }), step('compare', { a: 1, b: 2 })]);
  const { action_traces } = await (await chain()).push(steps([create, step('notify', { contract: 'other' })]));
  assert.deepEqual(action_traces.map(linesOf), [['1', ''], ['1', '']]);
});

test('an iterator whose key was erased stays so when the key is set again', NYALA_ONLY, async () => {
  const script = [step('set'), step('create'), step('next', { a: 1 }), step('erase'), step('set'), step('status', { a: 1 })];
  assert.equal((await run([...script, step('erase')])).at(-2), '-1');
  for (const op of ['next', 'prev', 'key', 'value', 'keycompare']) await refuses('kv_bad_iter', [...script, step(op, { a: 1 })]);
});

test('a privileged contract reads and sets the limits', NYALA_ONLY, async () => {
  const limits = (...words) => Buffer.from(Uint32Array.from(words).buffer).toString('hex');
  const set = (...words) => step('setlimits', { value: limits(...words) });
  await refuses('unaccessible_api', [step('getlimits')]);
  await (await chain()).push(bios('setpriv', { account: 'other', on: true }));
  assert.deepEqual(await run([step('getlimits')], 'other', 'other'), [`16 ${limits(0, 1024, 1 << 20, 1024)}`]);
  await refuses('kv_unknown_parameters_version', [set(1, 1, 1, 1)], 'other', 'other');
  await refuses('kv_limit_exceeded', [set(0, 4097, 1, 1)], 'other', 'other');
  await run([set(0, 2, 2, 1)], 'other', 'other');
  await refuses('kv_limit_exceeded', [step('set', { key: '010203' })]);
  await refuses('kv_bad_iter', [step('create'), step('create')]);
  await run([set(0, 1024, 1 << 20, 500)], 'other', 'other');
});

test('get_kv_table_rows reads a table by each index, with an ABI that eosjs packed', NYALA_ONLY, async () => {
  const client = await chain();
  const rpc = new JsonRpc(client.node.url, { fetch });
  const nameKey = (name) => Buffer.from(Serializer.encode({ object: Name.from(name) }).array).reverse().toString('hex');
  const prefix = (index) => `01${nameKey('cities')}${nameKey(index)}`;
  const cities = [{ id: 'baku', title: 'Bakı', height: -28 }, { id: 'lapaz', title: 'La Paz', height: 3640 }, { id: 'oslo', title: 'Christiania', height: 23 }];
  await run(cities.flatMap((city) => {
    const key = prefix('id') + nameKey(city.id);
    return [
      [key, Serializer.encode({ abi: ABI, type: 'city', object: city }).hexString],
      [`${prefix('title')}${hex(city.title)}0000`, key],
      [prefix('height') + (city.height + 2 ** 31).toString(16), key],
    ].map(([key, value]) => step('set', { contract: 'atlas', payer: 'atlas', key, value }));
  }), 'atlas', 'atlas');
  await client.push(action('eosio', 'setabi', 'atlas', { account: 'atlas', abi: new Api({ rpc }).jsonToRawAbi(ABI) }));
  assert.deepEqual((await rpc.get_abi('atlas')).abi.kv_tables, ABI.kv_tables);

  const query = (index_name, fields) => client.call('chain/get_kv_table_rows', { json: true, code: 'atlas', table: 'cities', index_name, ...fields });
  const ids = async (...args) => (await query(...args)).rows.map(({ id }) => id);
  assert.deepEqual(await query('id'), { rows: cities, more: false, next_key: '', next_key_bytes: '' });
  assert.deepEqual(await ids('height'), ['baku', 'oslo', 'lapaz']);
  assert.deepEqual(await ids('height', { lower_bound: '-28', upper_bound: '23', reverse: true }), ['oslo', 'baku']);
  assert.deepEqual(await ids('title', { index_value: 'La Paz' }), ['lapaz']);
  assert.deepEqual(await ids('title', { index_value: 'La' }), []);
  assert.deepEqual(await query('height', { limit: 1, show_payer: true }), { rows: [{ data: cities[0], payer: 'atlas' }], more: true, next_key: '23', next_key_bytes: '80000017' });
  assert.deepEqual(await ids('height', { encode_type: 'bytes', lower_bound: '80000017' }), ['oslo', 'lapaz']);
  assert.match((await query('id', { json: false })).rows[0], /^[0-9a-f]+$/);
  for (const [index, fields] of [['none'], ['id', { table: 'none' }], ['id', { limit: 0 }], ['height', { lower_bound: 'x' }], ['id', { index_value: 'a', lower_bound: 'a' }]]) {
    await assert.rejects(query(index, fields), /contract_table_query_exception/);
  }
});

test('random calls agree with a model across a restart, as do RAM, deltas, a snapshot and a replay', NYALA_ONLY, async (t) => {
  const client = await chain();
  const model = new Model();
  const nextScript = randomScripts(model, 21);
  const ramBefore = [await ramOf('random'), await ramOf('alice')];
  const play = async (rounds) => {
    let trace;
    while (rounds--) {
      const { script, lines } = nextScript(150);
      const own = script.map((each) => ({ ...each, contract: 'random', payer: each.payer === 'store' ? 'random' : each.payer }));
      trace = await client.push(steps(own, ['random', 'alice'], 'random'));
      assert.deepEqual(linesOf(trace.action_traces[0]), lines);
      const writes = own.filter(({ op }) => op === 'set' || op === 'erase').reverse();
      await refuses('eosio_assert_message_exception', [...writes, step('fail')], ['random', 'alice'], 'random');
    }
    await client.untilIrreversible(trace.block_num);
    return trace.block_num;
  };
  await play(8);
  await stopCleanly(client.node);
  await client.node.start(['-e', '-p', 'eosio', ...signatureProviders(DEV_KEY, FINALIZERS[0]), ...PATIENT, ...FLAGS], [...WITH_PRODUCER_API, 'state_history']);
  const last = await play(8);
  assert.deepEqual([await ramOf('random') - ramBefore[0], await ramOf('alice') - ramBefore[1]], [model.billedTo('store'), model.billedTo('alice')]);

  const ship = await Ship.connect(t, client.node, `ws://127.0.0.1:${client.node.shipPort}/?contract=random`);
  const rowType = Serialize.getTypesFromAbi(Serialize.createInitialTypes(), JSON.parse(ship.greeting.data)).get('key_value');
  const rebuilt = new Map();
  const tables = (await ship.read(2, last, { fetch_block: false })).flatMap(({ deltas }) => decode('table_delta[]', deltas));
  for (const { present, data } of tables.filter(([, { name }]) => name === 'key_value').flatMap(([, { rows }]) => rows)) {
    const [, row] = rowType.deserialize(new Serialize.SerialBuffer({ array: Buffer.from(data, 'hex') }));
    if (present) rebuilt.set(row.key.toLowerCase(), { value: row.value.toLowerCase(), payer: row.payer.replace('random', 'store') });
    else rebuilt.delete(row.key.toLowerCase());
  }
  assert.deepEqual(rebuilt, model.rows);

  const { snapshot_name, head_block_num } = await client.call('producer/create_snapshot');
  await stopCleanly(client.node);
  const [loaded, replayed] = [await Node.create(t), await Node.create(t)];
  await loaded.start(['--snapshot', snapshot_name], WITH_PRODUCER_API);
  fs.copyFileSync(path.join(client.node.dataDir, 'blocks', 'blocks.log'), path.join(replayed.dataDir, 'blocks', 'blocks.log'));
  replayed.launch(['--replay-blockchain', '--offer-key-value-tables', '--terminate-at-block', `${head_block_num}`, '--integrity-hash-on-stop']);
  assert.equal(await replayed.exited, 0);
  assert.ok(replayed.output.includes(await integrityHash(loaded)), replayed.output);
  const { rows } = (await loaded.post('/v1/chain/get_kv_table_rows', { code: 'atlas', table: 'cities', index_name: 'title' })).json;
  assert.equal(rows.length, 3);
  const reader = new Client(loaded);
  const readOnly = async (op) => reader.call('chain/send_read_only_transaction', { transaction: (await reader.sign(steps([step(op)], []), { keys: [], expiration: (await loaded.info()).head_block_time })).packed });
  assert.equal((await readOnly('get')).processed.except, null);
  assert.equal((await readOnly('set')).processed.except.name, 'table_operation_not_permitted');

  replayed.launch(['--replay-blockchain']);
  assert.notEqual(await replayed.exited, 0);
  assert.match(replayed.output, /offer-key-value-tables/);
});
