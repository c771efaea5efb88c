// Search, through a client of Hyperion's.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import hyperion from '@proton/hyperion';
import { transfer } from './lib/client.mjs';
import { DevChain } from './lib/dev.mjs';
import { NYALA_ONLY, Node } from './lib/node.mjs';
import { refused, stopCleanly } from './lib/operate.mjs';
import { FixedChain, shared } from './lib/ship-chain.mjs';

const get = (node, query) => node.post(`/v2/history/get_actions?${new URLSearchParams(query)}`, undefined, { method: 'GET' });

/** Every match, by its cursors. */
async function all(node, query) {
  const actions = [];
  for (let cursor = ''; cursor !== undefined;) {
    const { json } = await get(node, { ...query, cursor });
    actions.push(...json.actions);
    cursor = json.next_cursor;
  }
  return actions;
}

const chain = shared(after, async (t) => {
  const dev = await DevChain.start(t);
  const rent = await dev.commit([transfer('alice', 'bob', '1.5000 SYS', 'rent, May'), transfer('bob', 'carol', '2.0000 SYS', 'lunch')]);
  const { id } = await dev.call('dev/save');
  await dev.commit(transfer('alice', 'bob', '9.0000 SYS', 'reverted'));
  await dev.call('dev/revert', { id });
  const gift = await dev.commit(transfer('carol', 'alice', '3.0000 SYS', 'gift'));
  const memos = async (query) => (await all(dev.node, { after: rent.block_num, filter: '*:transfer', limit: 2, ...query })).map(({ act }) => act.data.memo);
  return { dev, rent, gift, memos, rpc: new hyperion.JsonRpc(dev.node.url, { fetch }) };
});

test('a client of Hyperion reads an account\'s actions and a transaction', NYALA_ONLY, async () => {
  const { rpc, rent } = await chain();
  const { actions, total } = await rpc.get_actions('bob', { filter: 'eosio.token:transfer', sort: 'asc', after: rent.block_num });
  assert.deepEqual(total, { value: 2, relation: 'eq' });
  const [first, second] = actions;
  assert.deepEqual(first.act.data, { from: 'alice', to: 'bob', quantity: '1.5000 SYS', memo: 'rent, May', amount: 1.5, symbol: 'SYS' });
  assert.deepEqual(first.receipts.map(({ receiver }) => receiver), ['eosio.token', 'alice', 'bob']);
  assert.deepEqual([first.trx_id, first.block_num, first.producer, first.signatures.length, second.signatures], [rent.id, rent.block_num, 'eosio', 2, undefined]);

  const found = await rpc.get_transaction(rent.id);
  assert.deepEqual([found.executed, found.actions.map(({ notified }) => notified)], [true, ['eosio.token,alice,bob', 'eosio.token,bob,carol']]);
  assert.equal((await rpc.get_transaction('ab'.repeat(32))).executed, false);
});

test('each filter finds its actions, in either direction, and none that was reverted', NYALA_ONLY, async () => {
  const { dev, memos, rent, gift } = await chain();
  const { timestamp } = await dev.call('chain/get_block_info', { block_num: gift.block_num });
  const cases = [
    [{}, ['gift', 'lunch', 'rent, May']],
    [{ sort: 'asc' }, ['rent, May', 'lunch', 'gift']],
    [{ account: 'alice' }, ['gift', 'rent, May']],
    [{ 'receipts.receiver': 'bob carol' }, ['lunch']],
    [{ 'act.authorization.actor': 'bob,carol' }, ['gift', 'lunch']],
    [{ 'transfer.from': 'alice', 'transfer.to': 'bob' }, ['rent, May']],
    [{ 'act.data.to': '!bob', 'transfer.symbol': 'SYS' }, ['gift', 'lunch']],
    [{ 'transfer.memo': 'rent, May' }, ['rent, May']],
    [{ 'act.data.quantity': '2.0000 SYS' }, ['lunch']],
    [{ 'transfer.memo': 'reverted' }, []],
    [{ filter: 'eosio:transfer,eosio.token:issue' }, []],
    [{ trx_id: gift.id }, ['gift']],
    [{ before: rent.block_num }, ['lunch', 'rent, May']],
    [{ block_num: `${gift.block_num}-${gift.block_num + 9}` }, ['gift']],
    [{ after: `${timestamp}Z`, before: timestamp }, ['gift']],
    [{ after: '2999-01-01' }, []],
  ];
  for (const [query, expected] of cases) assert.deepEqual(await memos(query), expected, JSON.stringify(query));
  const { simple_actions } = (await get(dev.node, { account: 'carol', simple: true, skip: 1, limit: 1 })).json;
  assert.deepEqual(simple_actions.map(({ actors, data }) => [actors, data.memo]), [['bob@active', 'lunch']]);
});

test('a search that cannot be done is refused by its parameter', NYALA_ONLY, async () => {
  const { dev } = await chain();
  for (const query of [{ account: 'Bob!' }, { limit: 1001 }, { sort: 'up' }, { after: 'yesterday' }, { filter: 'transfer' }, { 'transfer.amount': '1-5' }, { 'act.data.a.b': 1 }, { cursor: '-1' }, { trx_id: Array(65).fill('abcdef01') }]) {
    const { status, json } = await get(dev.node, query);
    assert.deepEqual([status, json.message.split(':')[0]], [400, Object.keys(query)[0]]);
  }
  assert.equal((await dev.node.post('/v2/history/get_actions?account=%zz')).status, 400);
  const statusWith = async (count) => (await dev.node.post('/v2/history/get_actions', { account: 'bob,'.repeat(count) })).status;
  assert.deepEqual([await statusWith(1000), await statusWith(1100)], [200, 400]);
});

test('forks and a kill leave the index that is built later from a straight run', NYALA_ONLY, async (t) => {
  const recorded = new FixedChain('ship-chain');
  const [flags, plugins] = [['--filter-on=*', '--history-search'], ['chain_api', 'history_api']];
  const forked = await recorded.fresh(t, flags, plugins);
  await recorded.push(forked, 2, recorded.forks.dpos.after);
  await recorded.pushLosers(forked, recorded.forks.dpos);
  await get(forked, {});
  await forked.stop('SIGKILL');
  await forked.start(flags, plugins);
  await recorded.push(forked, recorded.forks.dpos.after + 1, recorded.forks.savanna.after);
  await recorded.pushLosers(forked, recorded.forks.savanna);
  await recorded.push(forked, recorded.forks.savanna.after + 1, recorded.last);

  const straight = await recorded.replayed(t, recorded.last, ['--filter-on=*'], plugins);
  await stopCleanly(straight);
  await recorded.start(straight, recorded.last, flags, plugins);
  for (const query of [{}, { account: 'alice' }, { 'transfer.to': 'bob' }, { filter: 'items:*' }]) {
    const expected = await all(straight, { ...query, limit: 100 });
    assert.ok(expected.length > 0);
    assert.deepEqual(await all(forked, { ...query, limit: 100 }), expected);
  }
});

test('history-search without the history is refused', NYALA_ONLY, async (t) => {
  assert.match(await refused(await Node.create(t), ['--history-search'], []), /history_api_plugin/);
});
