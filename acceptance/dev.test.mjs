// `nyala dev`: its options and its routes.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { action, Client, transfer } from './lib/client.mjs';
import { DevChain, example, execute, rowsOf, runTransferExample } from './lib/dev.mjs';
import { Node, NYALA_ONLY, until } from './lib/node.mjs';
import { Ship } from './lib/ship.mjs';

const UNSIGNED = { keys: [] };
const DEFAULT_CHAIN_ID = '8a34ec7df1b8cd06ff4a8abbaa7cc50300823350cadc59ab296cb00d104d2b8f';
const forkIdOf = (chainId) => createHash('sha256').update(`nyala dev fork of ${chainId}`).digest('hex');
const secondsOf = (reply) => Date.parse(`${reply.head_block_time}Z`) / 1000;

async function assertRefused(node, args, message) {
  assert.notEqual(await DevChain.launch(node, args).exited, 0);
  await until(`${message} in: ${node.output}`, () => message.test(node.output), 5);
}

test('with no options', NYALA_ONLY, async (t) => {
  const chain = await DevChain.start(t);

  await t.test('the WharfKit example transfers a token', async () => {
    assert.match(await runTransferExample(chain.node.url), /Bob now has 1000001\.0000 SYS/);
    await chain.untilPrinted(/eosio\.token::transfer \[alice@active\] .*Hello from WharfKit.*\n {4}notifies alice\n {4}notifies bob/);
  });

  await t.test('every feature is active, and Savanna makes blocks final by the clock', async () => {
    const { activated_protocol_features: active } = await chain.call('chain/get_activated_protocol_features');
    assert.equal(active.length, (await chain.call('producer/get_supported_protocol_features', {})).length);
    assert.ok(active.some(({ specification }) => specification[0].value === 'KV_DATABASE'));
    assert.equal((await chain.call('chain/get_finalizer_info')).active_finalizer_policy.finalizers.length, 1);
    await chain.untilIrreversible(await chain.head());
    assert.ok(Math.abs(secondsOf(await chain.node.info()) - Date.now() / 1000) < 10);
  });

  await t.test('signatures are checked', async () => {
    assert.equal((await chain.send(transfer('alice', 'bob'), { keys: [chain.keyOf('bob')] })).json.error.name, 'unsatisfied_authorization');
  });

  await t.test('a failure is explained in the reply and on the terminal', async () => {
    const explanation = /overdrawn balance\nWebAssembly stack of eosio\.token:\n.*eosio_assert\n.*debit\n.*transfer\n.*apply\nActions:\n {2}FAILED eosio\.token::transfer/;
    const overdraft = transfer('alice', 'bob', '9000000.0000 SYS');
    assert.match((await chain.send(overdraft)).json.error.details.map((each) => each.message).join('\n'), explanation);
    const { processed } = await chain.call('chain/send_transaction2', { transaction: (await chain.sign(overdraft)).packed });
    assert.match(processed.except.stack.map((each) => each.data.s).join('\n'), explanation);
    await chain.untilPrinted(explanation);
  });

  await t.test('blocks go on after a jump in time, and after a revert of it', async () => {
    const saved = await chain.call('dev/save');
    const later = await chain.call('dev/advance_time', { seconds: 86400 });
    await chain.commit(transfer('carol', 'dave'));
    await chain.untilIrreversible(later.head_block_num);
    await chain.call('dev/revert', { id: saved.id });
    await chain.untilIrreversible(saved.head_block_num + 2);
    assert.ok(secondsOf(await chain.node.info()) < secondsOf(saved) + 3600);
  });

  await t.test('the data is deleted on exit', async () => {
    const [, folder] = chain.node.output.match(/Data +(.*) \(deleted on exit\)/);
    assert.ok(fs.existsSync(folder));
    assert.equal(await chain.node.stop('SIGINT'), 0);
    assert.ok(!fs.existsSync(folder));
  });
});

test('with --instant, --manual and a data folder', NYALA_ONLY, async (t) => {
  const { dir } = await Node.create(t);
  const build = path.join(dir, 'build');
  fs.mkdirSync(build);
  const args = ['--instant', '--manual', '--accounts', 'alice,bob,zoe', '--data-dir', path.join(dir, 'chain'), '--contract', `game=${build}`];
  const chain = await DevChain.start(t, args);

  await t.test('a transaction gets a block at once, and nothing else makes one', async () => {
    const before = await chain.head();
    assert.equal((await chain.send(transfer('zoe', 'nobody'))).status, 500);
    await sleep(700);
    assert.equal((await chain.push(transfer('zoe', 'bob'))).block_num, before + 1);
    assert.equal(await chain.head(), before + 1);
  });

  await t.test('blocks and time move as asked', async () => {
    const before = await chain.node.info();
    const produced = await chain.call('dev/produce_blocks', { count: 20 });
    assert.deepEqual([produced.head_block_num, secondsOf(produced)], [before.head_block_num + 20, secondsOf(before) + 10]);
    assert.equal((await chain.node.info()).last_irreversible_block_num, produced.head_block_num - 2);
    assert.equal(secondsOf(await chain.call('dev/advance_time', { seconds: 60 })), secondsOf(produced) + 60);
    assert.equal((await chain.call('dev/advance_time', { to: '2050-01-01T00:00:00Z' })).head_block_time, '2050-01-01T00:00:00.000');
  });

  await t.test('bad requests say what to send, and change nothing', async () => {
    const before = await chain.head();
    for (const [route, body, advice] of [
      ['produce_blocks', { count: 10001 }, /1 to 10000/],
      ['advance_time', { seconds: 1, to: '2060-01-01T00:00:00' }, /either/],
      ['advance_time', { to: '2020-01-01T00:00:00' }, /after the head/],
      ['advance_time', { seconds: 4e9 }, /2068/],
      ['advance_time', { to: 'noon' }, /to: /],
      ['revert', { id: 99 }, /no saved state/],
    ]) {
      const { status, json } = await chain.node.post(`/v1/dev/${route}`, body);
      assert.equal(status, 400);
      assert.match(json.error.details[0].message, advice);
    }
    assert.equal(await chain.head(), before);
  });

  await t.test('a contract is deployed whenever it is built, and a broken build leaves the last', async () => {
    const actions = async () => (await chain.node.post('/v1/chain/get_abi', { account_name: 'game' })).json.abi?.actions.map(({ name }) => name) ?? [];
    const install = (name) => ['wasm', 'abi'].forEach((kind) => fs.copyFileSync(path.join(example(name), `${name}.${kind}`), path.join(build, `out.${kind}`)));
    assert.match(chain.node.output, /Could not deploy game: .*holds no \.wasm file/);
    install('notebook');
    await until('the first build', async () => (await actions()).includes('upsert'));
    install('tictactoe');
    await until('the second build', async () => (await actions()).includes('move'));
    fs.writeFileSync(path.join(build, 'out.wasm'), 'half a module');
    await chain.untilPrinted(/Could not deploy game: wasm_/);
    await chain.act('game', 'create', 'alice', { challenger: 'bob', host: 'alice' });
    assert.equal((await rowsOf(chain, 'game', 'alice', 'games')).length, 1);
  });

  await t.test('a revert takes back state, blocks, time and history, as often as asked', async () => {
    const memos = async () => (await chain.call('history/get_actions', { account_name: 'zoe', pos: 0, offset: 99 })).actions.map((each) => each.action_trace.act.data.memo);
    const [{ id, ...head }, balance, history] = [await chain.call('dev/save'), await chain.balance('zoe'), await memos()];
    for (const memo of ['first', 'second']) {
      const undone = await chain.push(transfer('zoe', 'bob', '5.0000 SYS', memo));
      const later = await chain.call('dev/save');
      await chain.call('dev/advance_time', { seconds: 1000 });
      await chain.call('dev/produce_blocks', { count: 5 });
      const [reverted, ...meanwhile] = await Promise.all([chain.call('dev/revert', { id }), ...[0, 5, 20, 60].map((delay) => sleep(delay).then(() => chain.balance('alice')))]);
      assert.deepEqual(reverted, head);
      assert.deepEqual(new Set(meanwhile), new Set(['1000000.0000 SYS']));
      assert.deepEqual([await chain.balance('zoe'), await memos()], [balance, history]);
      assert.equal((await chain.node.post('/v1/chain/get_block', { block_num_or_id: undone.block_num })).status, 400);
      assert.equal((await chain.node.post('/v1/dev/revert', { id: later.id })).status, 400);
    }
    const kept = await chain.push(transfer('zoe', 'bob', '1.0000 SYS', 'kept'));
    assert.equal(Date.parse(`${kept.block_time}Z`) / 1000, secondsOf(head) + 0.5);
    const [streamed] = await (await Ship.connect(t, chain.node)).read(kept.block_num, kept.block_num);
    assert.equal(streamed.this_block.block_id.toLowerCase(), (await chain.node.info()).head_block_id);
    assert.equal((await chain.call('trace_api/get_transaction_trace', { id: kept.id })).block_num, kept.block_num);
    assert.equal((await memos()).at(-1), 'kept');
  });

  await t.test('the chain goes on after a kill', async () => {
    const balance = await chain.balance('zoe');
    await chain.node.stop('SIGKILL');
    await chain.restart(args);
    assert.equal(await chain.balance('zoe'), balance);
    assert.match((await chain.push(transfer('zoe', 'bob'))).block_time, /^2050/);
  });
});

test('an ordinary node, and its snapshot', NYALA_ONLY, async (t) => {
  const origin = await Client.producing(t);
  await origin.createToken('whale', 'minnow');
  await origin.blocks(2);
  const snapshot = await origin.call('producer/create_snapshot');
  const ownId = forkIdOf((await origin.node.info()).chain_id);

  await t.test('the node has no dev routes and no status page', async () => {
    assert.equal((await origin.node.post('/v1/dev/produce_blocks')).status, 404);
    assert.equal((await origin.node.post('/status')).status, 404);
    await origin.node.stop();
  });

  await t.test('nyala dev stays out of its folder, and dials no peer', async () => {
    const node = await Node.create(t);
    await assertRefused(node, ['--data-dir', origin.node.dataDir], /not a development chain's/);
    await assertRefused(node, ['--p2p-peer-address', `127.0.0.1:${origin.node.p2pPort}`], /does not take --p2p-peer-address/);
    await assertRefused(node, ['--p2p-auto-bp-peer', `eosio,127.0.0.1:${origin.node.p2pPort}`], /does not take --p2p-auto-bp-peer/);
    await assertRefused(node, ['--state-history-archive-dir', 'old'], /does not take --state-history-archive-dir/);
  });

  await t.test('nyala dev goes on from the snapshot, and acts as anyone', async (t) => {
    const args = ['--manual', '--data-dir', path.join(origin.node.dir, 'fork')];
    const fork = await DevChain.start(t, [...args, '--snapshot', snapshot.snapshot_name]);
    assert.equal((await fork.call('chain/get_block', { block_num_or_id: snapshot.head_block_num + 1 })).previous, snapshot.head_block_id);
    assert.equal((await fork.node.info()).chain_id, ownId);
    const { id } = await fork.call('dev/save');
    await fork.push(transfer('whale', 'minnow', '500.0000 SYS'), UNSIGNED);
    await fork.call('dev/revert', { id });
    const sent = await fork.push(transfer('whale', 'minnow', '1000.0000 SYS'), UNSIGNED);
    assert.equal(await fork.head(), sent.block_num - 1);
    const transaction = { expiration: '2030-01-01T00:00:00', ref_block_num: 0, ref_block_prefix: 0, actions: [action('eosio.token', 'transfer', 'whale')] };
    assert.deepEqual(await fork.call('chain/get_required_keys', { transaction, available_keys: [] }), { required_keys: [] });
    await fork.call('dev/produce_blocks');
    await fork.node.stop('SIGKILL');
    await fork.restart(args);
    assert.equal(await fork.balance('minnow'), '2000.0000 SYS');
    assert.ok((await fork.node.info()).last_irreversible_block_num >= sent.block_num);

    // A clean stop keeps a transaction that still waits for its block.
    await fork.push(transfer('minnow', 'whale', '300.0000 SYS'), UNSIGNED);
    assert.equal(await fork.node.stop(), 0);
    await fork.restart(args);
    assert.equal(await fork.balance('minnow'), '1700.0000 SYS');
    assert.equal((await fork.node.info()).chain_id, ownId);
  });
});

// The folder is of a node that was killed after two transfers of 100 SYS, the second in a reversible block.
test('a folder of format 1, which has the real chain\'s id, gets its own and loses nothing', NYALA_ONLY, async (t) => {
  const { dir } = await Node.create(t);
  await execute('tar', ['-xzf', 'data/dev-fork-v1.tar.gz', '-C', dir]);
  const fork = await DevChain.start(t, ['--manual', '--data-dir', path.join(dir, 'fork')]);
  assert.equal((await fork.node.info()).chain_id, forkIdOf(DEFAULT_CHAIN_ID));
  assert.equal(await fork.balance('minnow'), '1200.0000 SYS');
  const { actions } = await fork.call('history/get_actions', { account_name: 'minnow' });
  assert.deepEqual(actions.map(({ action_trace }) => action_trace.act.data.memo), ['final', 'reversible']);
  const id = actions[0].action_trace.trx_id;
  assert.equal((await fork.call('trace_api/get_transaction_trace', { id })).id, id);
});
