// The vRAM provider, with contracts/vram.c and, where DAPP_CLIENT names its folder, @liquidapps/dapp-client.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { ABI, Name, Serializer } from '@wharfkit/antelope';
import { action, authority, Client, DEV_KEY, FINALIZERS, keyOf, PATIENT, signatureProviders } from './lib/client.mjs';
import { rowsOf } from './lib/dev.mjs';
import { Node, NYALA_ONLY, until } from './lib/node.mjs';

const KEY = keyOf('provider');
const PROVIDER = ['--contracts-console', '--vram-provider', 'provider', '--vram-permission', 'serve', '--vram-key', String(KEY), '--vram-contract', 'diary'];
const BILLED = ['--disable-subjective-api-billing', 'false', '--subjective-account-max-failures', '2'];

const write = (key, text, contract = 'diary') => action(contract, 'write', 'alice', { scope: 'alice', key, text });
const read = (key, how = 'read', contract = 'diary') => action(contract, how, 'alice', { scope: 'alice', key });
const notesIn = (trace) => trace.action_traces.flatMap((each) => each.console.match(/(?<=^note: ).*/gm) ?? []);
const detailsOf = ({ json }) => json.error.details.map(({ message }) => message).join('\n');
const link = (account, code, requirement) => action('eosio', 'linkauth', account, { account, code, type: '', requirement });
const packed = (...names) => Buffer.concat(names.map((name) => Serializer.encode({ object: Name.from(name) }).array));

test('a vRAM provider', NYALA_ONLY, async (t) => {
  const chain = await Client.producing(t, [...PROVIDER, ...BILLED]);
  const restart = (flags) => chain.node.start(['-e', '-p', 'eosio', ...signatureProviders(DEV_KEY, FINALIZERS[0]), ...PATIENT, ...flags]);
  const inRam = async (contract = 'diary') => (await rowsOf(chain, contract, contract, 'ipfsentry', { limit: 100 })).filter(({ data }) => data);
  const untilEvicted = (contract) => until('an empty ipfsentry', async () => (await inRam(contract)).length === 0);
  const getRow = (more) => chain.node.post('/v1/dsp/ipfsservice1/get_table_row', { contract: 'diary', scope: 'alice', table: 'notes', ...more });
  await chain.createAccounts('alice', 'provider', 'diary', 'stranger', 'dappservices');
  await chain.deploy('diary', 'vram');
  await chain.deploy('stranger', 'vram');

  await t.test('evicts nothing while its answers fail, and all of it after a kill', async () => {
    await chain.commit([write('one', 'first'), write('two', 'second')]);
    await until('a warning', () => /Could not evict ipfs:\/\/zb2rh\w+ from the RAM of diary/.test(chain.node.output));
    assert.deepEqual((await getRow({ key: 'one' })).json, { row: { key: 'one', text: 'first' } });
    assert.notEqual((await inRam()).length, 0);
    await chain.node.stop('SIGKILL');
    await restart([...PROVIDER, ...BILLED]);
    await chain.push([action('eosio', 'updateauth', 'provider', { account: 'provider', permission: 'serve', parent: 'active', auth: authority(KEY) }), link('provider', 'diary', 'serve')]);
    await untilEvicted();
  });

  await t.test('loads what a transaction asks for, in more rounds than it may fail', async () => {
    await chain.node.stop('SIGKILL');
    await restart([...PROVIDER, ...BILLED]);
    assert.deepEqual(notesIn(await chain.push([read('one', 'readslowly'), read('two')])), ['first', 'second']);
    await untilEvicted();
    await chain.push(write('one', 'changed'));
    await untilEvicted();
    assert.deepEqual(notesIn(await chain.push(read('one'))), ['changed']);
    await untilEvicted();
  });

  await t.test('takes out what it loaded for a transaction that then fails', async () => {
    assert.match(detailsOf(await chain.send([read('one'), read('missing')])), /there is no such note/);
    await untilEvicted();
  });

  await t.test('serves rows by any form of their key', async () => {
    const number = BigInt(String(Name.from('two').value));
    for (const key of [{ key: 'two' }, { key: String(number), keytype: 'number' }, { key: number.toString(16), keytype: 'hex' }]) {
      assert.equal((await getRow(key)).json.row.text, 'second');
    }
    const missing = await getRow({ key: 'three' });
    assert.deepEqual([missing.status, missing.json], [400, { error: 'Error: key not found' }]);
    assert.match((await getRow({ key: 'one', keysize: 7 })).json.error, /64, 128 or 256 bits/);
  });

  await t.test('works with dapp-client', { skip: !process.env.DAPP_CLIENT && !process.env.CI && 'set DAPP_CLIENT to run this' }, async () => {
    const { createClient } = createRequire(import.meta.url)(process.env.DAPP_CLIENT);
    const client = await createClient({ httpEndpoint: chain.node.url, fetch, keyProvider: DEV_KEY.toWif() });
    await client.transact({ actions: [write('two', 'from the client')] }, { blocksBehind: 3, expireSeconds: 120 });
    await untilEvicted();
    const service = await client.service('ipfs', 'diary');
    assert.deepEqual(await service.get_vram_row('diary', 'alice', 'notes', 'two'), { row: { key: 'two', text: 'from the client' } });
  });

  await t.test('serves another contract once it has chosen the provider, and lets it pay', async () => {
    await chain.commit(write('one', 'unserved', 'stranger'));
    await chain.blocks(3);
    const kept = (await inRam('stranger')).length;
    assert.equal(kept, 3);

    const subscription = Buffer.concat([packed('', 'stranger', 'ipfsservice1', 'provider'), Buffer.alloc(48), packed('gold', ''), Buffer.alloc(16)]);
    const put = (kind, table, bytes) => action('dappservices', 'put', 'dappservices', Buffer.concat([Buffer.from([kind, ...Array(15).fill(0)]), Buffer.from('DAPP\0\0\0\0'), packed(table, 'dappservices', ''), bytes]));
    const delegated = { threshold: 1, keys: [], waits: [], accounts: [{ permission: { actor: 'provider', permission: 'serve' }, weight: 1 }] };
    await chain.deploy('dappservices', 'read_store');
    const abi = Serializer.encode({ object: ABI.from({ version: 'eosio::abi/1.1', structs: [{ name: 'any', base: '', fields: [] }], actions: [{ name: 'xcallback', type: 'any', ricardian_contract: '' }] }) });
    await chain.push([
      action('eosio', 'setabi', 'dappservices', { account: 'dappservices', abi }), link('provider', 'dappservices', 'serve'),
      put(0, 'accountext', subscription), put(2, 'accountext..1', packed('ipfsservice1', 'stranger')),
      action('eosio', 'updateauth', 'stranger', { account: 'stranger', permission: 'dsp', parent: 'active', auth: delegated }), link('stranger', 'stranger', 'dsp'),
    ]);
    const { block_num: from } = await chain.push(read('one', 'read', 'stranger'));
    await untilEvicted('stranger');
    await chain.blocks();
    const sent = [];
    for (let number = from, last = await chain.head(); number <= last; number++) {
      sent.push(...(await chain.call('chain/get_block', { block_num_or_id: number })).transactions.map(({ trx }) => trx.transaction.actions).filter(([{ name }]) => name === 'xcommit'));
    }
    assert.equal(sent.length, kept);
    const [commit, callback] = sent[0];
    assert.deepEqual([commit.authorization, commit.data.slice(0, 32)], [[{ actor: 'stranger', permission: 'dsp' }], packed('provider', 'gold').toString('hex')]);
    assert.deepEqual([callback.name, callback.authorization], ['xcallback', [{ actor: 'provider', permission: 'serve' }]]);
  });

  await t.test('says so if it lacks the data', async () => {
    await chain.untilIrreversible(await chain.head());
    await chain.node.stop();
    await restart([...PROVIDER, '--vram-dir', 'empty']);
    assert.match(detailsOf(await chain.send(read('one'))), /required service\nThe vRAM provider cannot help: ipfs:\/\/\w+ is not stored here/);
  });
});

test('a provider without a key or a console is refused', NYALA_ONLY, async (t) => {
  const node = (await Node.create(t)).launch(['--vram-provider', 'provider']);
  assert.notEqual(await node.exited, 0);
  await until('the advice', () => /Give vram-key[^]*Add contracts-console/.test(node.output), 5);
});
