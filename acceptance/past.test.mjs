// The state at any block, held against the answers that were given while the chain ran.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { transfer } from './lib/client.mjs';
import { DevChain } from './lib/dev.mjs';
import { NYALA_ONLY } from './lib/node.mjs';
import { stopCleanly } from './lib/operate.mjs';
import { FixedChain, load, removeFiles, shared, writeFiles } from './lib/ship-chain.mjs';
import { ALL_LOGS, PLUGINS, range } from './lib/ship.mjs';

const KEEP_ALL = ['--past-state-blocks=-1'];
const KEY_TYPES = ['i64', 'i128', 'i256', 'float64', 'float128'];
const chain = new FixedChain('ship-chain');

const QUESTIONS = [
  ...['eosio', 'alice', 'bob', 'items'].map((account_name) => ['get_account', { account_name }]),
  ...['token', 'items'].flatMap((name) => [['get_abi', { account_name: name }], ['get_code_hash', { account_name: name }], ['get_table_by_scope', { code: name }]]),
  ...['alice', 'bob'].map((account) => ['get_currency_balance', { code: 'token', account }]),
  ['get_table_rows', { json: true, code: 'token', scope: 'alice', table: 'accounts', show_payer: true }],
];

async function ask(node, [route, body], block_num) {
  const { status, json } = await node.post(`/v1/chain/${route}`, { ...body, block_num });
  return { route, body, status, json };
}

/** The fixed questions, and every index of the tables that `items` has at the head. */
async function answersAtHead(node) {
  const { rows } = (await node.post('/v1/chain/get_table_by_scope', { code: 'items', limit: 100 })).json;
  const tables = rows.filter(({ table }) => table.length < 13).flatMap(({ code, scope, table }) => [
    { code, scope, table, json: true },
    ...KEY_TYPES.map((key_type, i) => ({ code, scope, table, key_type, index_position: i + 2, reverse: i % 2 === 1, limit: 2 })),
  ]);
  return Promise.all([...QUESTIONS, ...tables.map((body) => ['get_table_rows', body])].map((question) => ask(node, question)));
}

async function assertAsRecorded(node, recorded, blocks) {
  for (const block of blocks) {
    assert.deepEqual(await Promise.all(recorded[block].map(({ route, body }) => ask(node, [route, body], block))), recorded[block], `block ${block}`);
  }
}

/** A node that was sent the chain a block at a time, with both forks, and was killed on each losing branch. */
const run = shared(after, async (t) => {
  const flags = [...KEEP_ALL, '--read-mode', 'head'];
  const node = await chain.fresh(t, flags);
  const recorded = { 1: await answersAtHead(node) };
  const forks = Object.values(chain.forks);
  // Every block of the episodes about tables and accounts, and some later ones.
  const heads = [...range(2, 30), 45, ...forks.flatMap((fork) => [fork.after, fork.after + 4]), 80, chain.last].sort((a, b) => a - b);
  let last = 1;
  for (const head of heads) {
    const fork = forks.find((each) => each.after === last);
    if (fork) {
      await chain.pushLosers(node, fork);
      await assertAsRecorded(node, { [last + 3]: await answersAtHead(node) }, [last + 3]);
      await node.stop('SIGKILL');
      await node.start(flags);
    }
    await chain.push(node, last + 1, head);
    recorded[head] = await answersAtHead(node);
    last = head;
  }
  return { node, recorded, blocks: Object.keys(recorded).map(Number) };
});

test('each block answers as it did when it was the head, through forks and kills', NYALA_ONLY, async () => {
  const { node, recorded, blocks } = await run();
  const byIndex = Object.values(recorded).flat().filter(({ body, json }) => body.index_position && json.rows?.length);
  assert.ok(byIndex.length > 0);
  await assertAsRecorded(node, recorded, blocks);
});

test('the logs that nodeos wrote give the same answers', NYALA_ONLY, async (t) => {
  const { recorded, blocks } = await run();
  const logged = 80;
  const node = await chain.replayed(t, logged, [], PLUGINS);
  await stopCleanly(node);
  writeFiles(node, load('ship-recorded').logs);
  await chain.start(node, logged, [...ALL_LOGS, ...KEEP_ALL], PLUGINS);
  assert.match(node.output, /from the state-history logs/);
  await assertAsRecorded(node, recorded, blocks.filter((block) => block > 1 && block <= logged));
});

test('a block that is not kept is refused with the range, and so is any block without the option', NYALA_ONLY, async (t) => {
  const node = await chain.replayed(t, 30, ['--past-state-blocks', '3']);
  const first = (await node.info()).last_irreversible_block_num - 3;
  const answers = await Promise.all([first - 1, ...range(first, 31)].map((block) => ask(node, QUESTIONS[0], block)));
  assert.deepEqual(answers.map(({ status }) => status), [400, ...range(first, 30).map(() => 200), 400]);
  assert.match(answers[0].json.error.details[0].message, new RegExp(`blocks ${first} to 30`));

  await stopCleanly(node);
  removeFiles(node, 'history');
  await chain.start(node, 30);
  assert.match((await ask(node, QUESTIONS[0], 30)).json.error.details[0].message, /past-state-blocks/);
});

test('nyala dev has the past and a row\'s history, and a revert takes them back', NYALA_ONLY, async (t) => {
  const dev = await DevChain.start(t);
  const row = { code: 'eosio.token', scope: 'bob', table: 'accounts', primary_key: 'SYS' };
  const history = (more) => dev.call('chain/get_row_history', { ...row, reverse: true, ...more });
  const before = await dev.balance('bob');
  const first = await dev.commit(transfer('alice', 'bob'));
  const { id } = await dev.call('dev/save');
  await dev.push(transfer('alice', 'bob', '5.0000 SYS'));
  await dev.call('dev/revert', { id });
  const second = await dev.commit([transfer('alice', 'bob', '2.0000 SYS'), transfer('bob', 'alice', '2.0000 SYS')]);

  const page = await history({ limit: 3 });
  assert.deepEqual(page.changes.map(({ block_num, action }) => [block_num, action.trx_id, action.name]), [second, second, first].map((each) => [each.block_num, each.id, 'transfer']));
  assert.equal(page.changes[0].data.balance, await dev.balance('bob'));
  assert.deepEqual((await history({ cursor: page.next_cursor })).changes.map(({ data }) => data.balance), [before]);
  assert.deepEqual(await dev.call('chain/get_currency_balance', { code: 'eosio.token', account: 'bob', block_num: first.block_num - 1 }), [before]);
});
