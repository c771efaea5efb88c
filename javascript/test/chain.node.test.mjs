import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, before, beforeEach, test } from 'node:test';
import { Chain, privateKeyOf, TransactionError } from '@nyala/testing';
import { Action, Asset, Name, PermissionLevel, UInt64 } from '@wharfkit/antelope';
import { Session } from '@wharfkit/session';
import { WalletPluginPrivateKey } from '@wharfkit/wallet-plugin-privatekey';

const example = (name) => path.resolve(import.meta.dirname, '../../contracts/examples', name);
let chain, token, vault, notebook, deployed;

const stake = (from, amount) => token.action('transfer', [from, 'vault', `${amount}.0000 SYS`, ''], from);
const balanceOf = async (account) => (await chain.balances(account)).join();

before(async () => {
  chain = await Chain.start();
  token = chain.contract('eosio.token');
  vault = await chain.deploy('vault', example('vault'));
  notebook = await chain.deploy('notebook', example('notebook/notebook.wasm'));
  await chain.deploy('counter', { wasm: fs.readFileSync(example('notebook/notebook.wasm')), abi: await chain.abiOf('notebook') });
  deployed = await chain.save();
});
beforeEach(() => chain.revert(deployed));
after(() => chain.stop());

test('a receipt has the actions as they ran, what they printed, their rows and their RAM', async () => {
  const receipt = await notebook.push('upsert', { user: 'alice', datum: 2n ** 64n - 1n, status: 0 }, 'alice@owner');
  assert.deepEqual(receipt.actions.map(({ receiver, act }) => `${receiver} ${act.name}`), ['notebook upsert', 'notebook notify', 'alice notify', 'counter count']);
  assert.equal(receipt.console, 'noted for alice');
  assert.equal(receipt.blockNumber, await chain.blockNumber());
  assert.deepEqual(receipt.rowChanges.map(({ code, before, after }) => [code, before, after.data]),
    [['notebook', null, { user: 'alice', datum: '18446744073709551615', status: 0 }], ['counter', null, { value: 1 }]]);
  assert.equal(receipt.ram.alice, (await chain.client.v1.chain.get_account('alice')).ram_usage - (await chain.client.v1.chain.get_account('bob')).ram_usage);
  assert.match(`${receipt}`, /adds notes, scope notebook, key alice/);
});

test('a failure has its reason and its source line, and changes nothing', async () => {
  await assert.rejects(chain.push(stake('alice', 1), vault.action('forfeit', ['bob'], 'bob')), (error) => {
    assert.ok(error instanceof TransactionError);
    assert.deepEqual([error.reason, error.errorName, error.errorCode], ['there is no such stake', 'eosio_assert_message_exception', 3050003]);
    assert.match(error.message, /forfeit \(vault\.c:\d+/);
    assert.equal(error.receipt.actions.at(-1).act.name, 'forfeit');
    return true;
  });
  assert.equal(await balanceOf('alice'), '1000000.0000 SYS');
});

test('a revert brings back rows, code, the ABI, the block number and the time', async () => {
  const [time, blockNumber] = [await chain.time(), await chain.blockNumber()];
  await chain.push(stake('alice', 1));
  await chain.deploy('vault', example('notebook'));
  assert.equal((await vault.push('greet', ['bob', null])).console, 'hello, nobody');
  await chain.advanceTime(86400);
  await chain.revert(deployed);
  assert.deepEqual([await chain.time(), await chain.blockNumber(), await vault.rows('stakes')], [time, blockNumber, []]);
  await assert.rejects(vault.push('greet'), /vault has no action greet\. It has reward, forfeit\./);
});

test('time moves with blocks, and a query sees it', async () => {
  await chain.advanceTo('2040-01-01T02:00:00+02:00');
  await chain.advanceTime(60);
  await chain.produceBlocks(4);
  assert.deepEqual(await chain.time(), new Date('2040-01-01T00:01:02Z'));
  assert.equal(await notebook.query('now'), '2040-01-01T00:01:02.500');
  await assert.rejects(chain.advanceTo(new Date('2039-01-01')), /must lie after the head block/);
  await assert.rejects(chain.advanceTime(-1), /To go back, revert/);
});

test('equal calls can be pushed at once', async () => {
  const receipts = await Promise.all(Array.from({ length: 20 }, () => chain.push(stake('alice', 1))));
  assert.equal(new Set(receipts.map(({ blockNumber }) => blockNumber)).size, 20);
  assert.equal(await balanceOf('vault'), '20.0000 SYS');
});

test('a dry run changes nothing', async () => {
  assert.equal((await chain.dryRun(stake('alice', 1))).rowChanges.length, 3);
  assert.deepEqual(await vault.rows('stakes'), []);
});

test('rows are read by scope, key, bounds and secondary index', async () => {
  for (const [user, datum] of [['alice', 30], ['bob', 10], ['carol', 20]]) await notebook.push('upsert', [user, datum, 0], user);
  const users = async (query) => (await notebook.rows('notes', query)).map(({ user }) => user);
  assert.deepEqual(await users({ from: 'bob' }), ['bob', 'carol']);
  assert.deepEqual(await users({ reverse: true, limit: 2 }), ['carol', 'bob']);
  assert.deepEqual(await users({ index: { position: 2, keyType: 'i64' }, to: 20n }), ['bob', 'carol']);
  assert.equal(await notebook.row('notes', 'dave'), undefined);
  assert.deepEqual(await chain.contract('counter').row('total', undefined, { scope: 'emplace' }), { value: 3 });
  assert.deepEqual(await token.row('accounts', 'SYS', { scope: Name.from('bob') }), { balance: '1000000.0000 SYS' });
});

test('rows, balances and keys are set without a contract or a signature', async () => {
  await chain.createAccounts('12345');
  await chain.setBalance('12345', Asset.from('5.0000 SYS'));
  assert.deepEqual(await token.rows('accounts', { scope: Name.from('12345') }), [{ balance: '5.0000 SYS' }]);
  assert.deepEqual(await token.rows('accounts', { scope: '12345' }), []);

  await notebook.setRow('notes', 'bob', { user: 'bob', datum: UInt64.from(7), status: 2 }, { payer: 'bob', secondaryKeys: [{ keyType: 'i64', key: 7 }] });
  await assert.rejects(notebook.push('upsert', ['bob', 1, 0], 'bob'), { reason: 'you are banned' });
  await notebook.deleteRow('notes', 'bob');
  await notebook.push('upsert', ['bob', 1, 0], 'bob');

  await chain.setKey('bob', privateKeyOf('alice').toPublic(), 'active');
  const keyOf = async (account, permission) => `${(await chain.client.v1.chain.get_account(account)).getPermission(permission).required_auth.keys[0].key}`;
  assert.equal(await keyOf('bob', 'active'), await keyOf('alice', 'active'));
  assert.equal(await keyOf('bob', 'owner'), `${privateKeyOf('bob').toPublic()}`);
});

test("WharfKit's actions and sessions work on the chain", async () => {
  const transfer = { account: 'eosio.token', name: 'transfer', authorization: [PermissionLevel.from('alice@active')], data: { from: 'alice', to: 'bob', quantity: '1.0000 SYS', memo: '' } };
  await chain.push(Action.from(transfer, await chain.abiOf('eosio.token')));
  const { chain_id: id } = await chain.client.v1.chain.get_info();
  const session = new Session({ chain: { id, url: chain.url }, permissionLevel: 'alice@active', walletPlugin: new WalletPluginPrivateKey(privateKeyOf('alice')) });
  await session.transact({ action: transfer });
  await chain.revert(await chain.save());
  await session.transact({ action: transfer });
  assert.equal(await balanceOf('bob'), '1000003.0000 SYS');
});

test('a profile counts through reverts', async () => {
  await chain.startProfile();
  for (const staker of ['alice', 'bob']) {
    await chain.revert(deployed);
    await chain.push(stake(staker, 1), vault.action('reward', [10]));
  }
  const profile = await chain.stopProfile();
  assert.equal(profile.functions.find(({ name }) => name === 'total_staked').calls, 2);
  assert.equal(profile.hostCalls.db_lowerbound_i64, 4);
  assert.equal(profile.coverage.find(({ accounts }) => accounts.includes('vault')).functions.find(({ name }) => name === 'forfeit').calls, 0);
  assert.match(profile.lcov, /^FNDA:2,reward$/m);
  assert.match(profile.flameGraph, /total_staked/);
});

test('an ABI is read as Windows saves it', async (t) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'contract-'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  await assert.rejects(chain.deploy('other', folder), /holds 0 \.wasm files/);
  fs.copyFileSync(example('vault/vault.wasm'), path.join(folder, 'a.wasm'));
  fs.writeFileSync(path.join(folder, 'a.abi'), `\ufeff${fs.readFileSync(example('vault/vault.abi'))}`, 'utf16le');
  assert.deepEqual(await (await chain.deploy('other', folder)).rows('stakes'), []);
});

test('mistakes in a test are named', async () => {
  await assert.rejects(vault.push('forfeit', ['bob'], 'Bob'), /"Bob" is no name/);
  await assert.rejects(vault.push('reward', [1, 2]), /reward takes \[pot\], not 2 values/);
  await assert.rejects(vault.push('reward', {}), /reward>\.pot/);
  await assert.rejects(vault.rows('steaks'), /has no table steaks\. It has stakes\./);
  await assert.rejects(chain.contract('alice').push('hi'), /alice has no ABI/);
  await assert.rejects(chain.deploy('vault', { wasm: '00' }), /dev\/set_code: .*data ends too soon/);
  await assert.rejects(chain.revert({ id: 99999 }), /no saved state has the id 99999/);
});
