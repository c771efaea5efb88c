// The Light API, through one of its clients.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import light from '@proton/light-api';
import { action, keyOf, transfer } from './lib/client.mjs';
import { DevChain } from './lib/dev.mjs';
import { NYALA_ONLY } from './lib/node.mjs';
import { shared } from './lib/ship-chain.mjs';

const tradingKey = keyOf('light').toPublic();
const permission = (account, name, keys, accounts) => action('eosio', 'updateauth', account,
  { account, permission: name, parent: 'active', auth: { threshold: 1, keys, accounts, waits: [] } });

const chain = shared(after, async (t) => {
  const dev = await DevChain.start(t);
  await dev.commit([
    action('eosio.token', 'create', 'eosio.token', { issuer: 'alice', maximum_supply: '1000.00 GOLD' }),
    action('eosio.token', 'issue', 'alice', { to: 'alice', quantity: '100.00 GOLD', memo: '' }),
    transfer('alice', 'bob', '70.00 GOLD'),
    permission('bob', 'trade', [{ key: tradingKey, weight: 1 }], []),
    permission('carol', 'helped', [], [{ permission: { actor: 'bob', permission: 'trade' }, weight: 1 }]),
  ]);
  const { id } = await dev.call('dev/save');
  await dev.commit(transfer('bob', 'carol', '60.00 GOLD'));
  await dev.call('dev/revert', { id });
  await dev.commit(transfer('alice', 'carol', '30.00 GOLD'));
  return { dev, rpc: new light.JsonRpc('dev', { endpoint: dev.node.url, timeout: 60000 }), get: (path) => dev.node.post(`/api/${path}`, undefined, { method: 'GET' }) };
});

test('an account\'s tokens and a token\'s holders are those of the head, after a revert too', NYALA_ONLY, async () => {
  const { rpc, get } = await chain();
  const { balances, chain: network } = await rpc.get_balances('bob');
  assert.deepEqual(balances.find(({ currency }) => currency === 'GOLD'), { contract: 'eosio.token', currency: 'GOLD', amount: '70.00', decimals: '2' });
  assert.deepEqual([balances.length, network.network, network.systoken, network.decimals], [2, 'dev', 'SYS', 4]);
  assert.deepEqual(await rpc.get_topholders('eosio.token', 'GOLD', 10), [['bob', '70.00'], ['carol', '30.00']]);
  const texts = ['holdercount/dev/eosio.token/GOLD', 'tokenbalance/dev/alice/eosio.token/GOLD', 'tokenbalance/dev/alice/eosio.token/NONE'];
  assert.deepEqual(await Promise.all(texts.map(async (path) => (await get(path)).text)), ['2', '0.00', '0']);
});

test('a key leads to its accounts and to those that they control, and code to its accounts', NYALA_ONLY, async () => {
  const { dev, rpc, get } = await chain();
  const { accounts } = (await get(`key/${tradingKey.toLegacyString()}`)).json.dev;
  assert.deepEqual(Object.keys(accounts), ['bob', 'carol']);
  assert.deepEqual(accounts.bob.find(({ perm }) => perm === 'trade').auth.keys, [{ pubkey: tradingKey.toLegacyString(), public_key: String(tradingKey), weight: 1 }]);
  assert.deepEqual((await get(`key/${keyOf('unused').toPublic()}`)).json, {});

  const { code_hash } = await dev.call('chain/get_code_hash', { account_name: 'eosio.token' });
  assert.deepEqual((await rpc.get_account('eosio.token')).code, { code_hash });
  assert.deepEqual(Object.keys((await rpc.get_codehash(code_hash)).dev.accounts), ['eosio.token']);
  assert.deepEqual((await rpc.get_networks()).map(({ chainid }) => chainid), [(await dev.node.info()).chain_id]);
});

test('a path that makes no sense is refused with the reason', NYALA_ONLY, async () => {
  const { get } = await chain();
  const cases = [['balances/eos/bob', /serves dev/], ['balances/dev', /account's name/], ['balances/dev/Bob', /account's name/], ['balances/dev/bob/more', /account's name/],
    ['topholders/dev/eosio.token/GOLD/1001', /1 to 1000/], ['key/EOS5', /key/], ['codehash/abc', /64 hex/]];
  for (const [path, reason] of cases) {
    const { status, text } = await get(path);
    assert.equal(status, 400, path);
    assert.match(text, reason);
  }
  assert.equal((await get('status')).text.trim(), 'OK');
});
