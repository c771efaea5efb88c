// Rules at the edges that no recorded chain reaches.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { Action, Serializer } from '@wharfkit/antelope';
import { action, Client, transfer } from './lib/client.mjs';
import { NYALA_ONLY } from './lib/node.mjs';
import { app, dappChain, follower, say, scope, submit } from './lib/transact.mjs';

const nodes = scope();
let chain;
before(async () => { chain = await dappChain(nodes); });
after(nodes.close);

const errorOf = (reply) => reply.json.error ?? reply.json.processed.except;

test('an authorization with an empty actor is refused like any unknown actor', async () => {
  const unknown = await submit(chain, 'send_transaction', say('hi', 'nobody'));
  const empty = await submit(chain, 'send_transaction', say('hi', '@active'));
  assert.equal(errorOf(empty).name, errorOf(unknown).name);
});

test('a delayed transaction is refused, even before deferred transactions are disabled', async (t) => {
  const early = await Client.producing(t);
  const reply = await submit(early, 'send_transaction', action('eosio', 'nothing', 'eosio'), { delay_sec: 2 });
  assert.equal(errorOf(reply).name, 'transaction_exception');
});

test('a block limit on NET of ten terabytes leaves transactions running', async (t) => {
  const wide = await dappChain(t);
  await wide.push(['alice', 'bob'].map((account) => action('eosio', 'setalimits', 'eosio', Buffer.concat([Serializer.encode({ type: 'name', object: account }).array, ...[-1, 1, 1].map((limit) => Serializer.encode({ type: 'int64', object: limit }).array)]))));
  // One parameter follows: number 0, max_block_net_usage.
  const parameters = Buffer.concat([Buffer.from([1, 0]), Serializer.encode({ type: 'uint64', object: '10000000000000' }).array]);
  await wide.commit(action('eosio', 'setparamsex', 'eosio', parameters));
  await wide.blocks(2);
  assert.equal((await wide.push(transfer('alice', 'bob'))).receipt.status, 'executed');
});

test('an inline action with authority is refused in a read-only transaction', async (t) => {
  const reader = await follower(t, chain);
  const inline = Serializer.encode({ object: Action.from(action('app', 'say', 'app', '00')) }).array;
  const relay = app('relay', Buffer.concat([Serializer.encode({ type: 'name', object: 'bob' }).array, inline]), []);
  const reply = await submit(reader, 'send_read_only_transaction', relay, { keys: [] });
  assert.equal(errorOf(reply).code, 13);
});

test('a stored ABI that is no ABI is named as the cause', NYALA_ONLY, async () => {
  await chain.createAccounts('garbled');
  await chain.push(action('eosio', 'setabi', 'garbled', { account: 'garbled', abi: '7f0102030405' }));
  for (const [route, body] of [['get_abi', { account_name: 'garbled' }], ['get_table_rows', { code: 'garbled', scope: 'garbled', table: 'rows' }]]) {
    const { error } = (await chain.node.post(`/v1/chain/${route}`, body)).json;
    assert.match(error.details[0].message, /garbled has stored as its ABI/);
    assert.doesNotMatch(error.what, /no such account/);
  }
});
