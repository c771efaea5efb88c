// The routes of `nyala dev` that set state.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { action, keyOf, transfer } from './lib/client.mjs';
import { DevChain, example, rowsOf } from './lib/dev.mjs';
import { NYALA_ONLY } from './lib/node.mjs';

const built = (extension) => fs.readFileSync(path.join(example('notebook'), `notebook.${extension}`));
const NOTES = { code: 'notebook', scope: 'notebook', table: 'notes' };
const note = (user, datum) => ({ ...NOTES, key: user, row: { user, datum, status: 0 }, secondary_keys: [{ key_type: 'i64', key: datum }] });

test('setting state', NYALA_ONLY, async (t) => {
  const chain = await DevChain.start(t, ['--instant', '--manual']);
  const byDatum = async () => (await rowsOf(chain, 'notebook', 'notebook', 'notes', { index_position: 2, key_type: 'i64' })).map(({ user }) => user);

  await t.test('code, rows and their secondary keys', async () => {
    await chain.call('dev/set_code', { account: 'notebook', wasm: built('wasm').toString('hex'), abi: JSON.parse(built('abi')) });
    for (const row of [note('alice', 9), note('bob', 8), note('carol', 7), note('carol', 10)]) await chain.call('dev/set_row', row);
    await chain.call('dev/delete_row', { ...NOTES, key: 'alice' });
    assert.deepEqual(await byDatum(), ['bob', 'carol']);
  });

  await t.test('the quota grows by the RAM that a row takes', async () => {
    const account = () => chain.call('chain/get_account', { account_name: 'dave' });
    const { ram_usage: used } = await account();
    await chain.act('eosio', 'setalimits', 'eosio', { account: 'dave', ram_bytes: used, net_weight: -1, cpu_weight: -1 });
    await chain.call('dev/set_row', { ...note('dave', 1), payer: 'dave' });
    const after = await account();
    assert.deepEqual([after.ram_usage, after.ram_quota], Array(2).fill(used + 112 + 17 + 128));
  });

  await t.test('a new key signs, and the old one no longer', async () => {
    const key = keyOf('new');
    await chain.call('dev/set_key', { account: 'alice', key: String(key.toPublic()) });
    assert.equal((await chain.send(transfer('alice', 'bob'))).json.error.name, 'unsatisfied_authorization');
    await chain.push(transfer('alice', 'bob'), { keys: [key] });
    const { permissions } = await chain.call('chain/get_account', { account_name: 'alice' });
    assert.equal(permissions[0].required_auth.accounts[0].permission.permission, 'eosio.code');
  });

  await t.test('a revert makes the earlier changes again, and undoes the later', async () => {
    await chain.call('dev/save');
    await chain.call('dev/set_balance', { account: 'bob', balance: '5.0000 SYS' });
    const { id } = await chain.call('dev/save');
    await chain.call('dev/set_balance', { account: 'bob', balance: '6.0000 SYS' });
    await chain.call('dev/revert', { id });
    assert.equal(await chain.balance('bob'), '5.0000 SYS');
  });

  await t.test('the chain API takes no such change, and a private key is not echoed', async () => {
    const unsigned = await chain.send(action('eosio.null', 'nyala.setup', 'eosio.null', '01'), { keys: [] });
    assert.equal(unsigned.json.error.name, 'unsatisfied_authorization');
    const secret = keyOf('new').toWif();
    await assert.rejects(chain.call('dev/set_key', { account: 'bob', key: secret }), ({ message }) => /public key/.test(message) && !message.includes(secret));
  });
});
