// The deep-mind stream of a running node: where it goes, and what restarts and forks do to it. DeepMindTest checks each line.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { IS_NODEOS, NYALA_ONLY, until } from './lib/node.mjs';
import { loggingJson } from './lib/operate-logging.mjs';
import { exitCode, run, snapshotAfterReplay, snapshotFlags, stopCleanly, writeConfig } from './lib/operate.mjs';
import { FixedChain } from './lib/ship-chain.mjs';
import { range } from './lib/ship.mjs';

const chain = new FixedChain('ship-chain');
const FLAGS = ['--deep-mind', '--api-accept-transactions', 'false', '--p2p-accept-transactions', 'false'];

const linesOf = (text) => text.split('\n').slice(0, -1);
const started = (lines) => lines.filter((line) => line.startsWith('DMLOG START_BLOCK')).map((line) => Number(line.split(' ')[2]));
const untilAccepted = (lines, id) => until(`the line of block ${id}`, () => lines().at(-1)?.startsWith('DMLOG ACCEPTED_BLOCK') && lines().at(-1).includes(id));

/** The lines on standard output of a node that stops after block `last`. */
async function replay(node, last, args = []) {
  const { code, stdout } = await run(node, [...FLAGS, ...args, '--terminate-at-block', String(last)]);
  assert.equal(code, 0);
  return linesOf(stdout);
}

/** A node, not started, whose stream goes to a file; lines() reads that. */
async function writingToFile(t, last) {
  const node = await chain.node(t, last);
  const file = path.join(node.dir, 'dmlog');
  writeConfig(node, 'logging.json', loggingJson({ 'deep-mind': 'debug' }, [{ name: 'stream', type: 'dmlog', args: { file }, enabled: true }]));
  return { node, file, lines: () => linesOf(fs.readFileSync(file, 'utf8')) };
}

test('without a logging.json, standard output has the stream and nothing else', async (t) => {
  const lines = await replay(await chain.node(t), 9);
  assert.deepEqual(lines.filter((line) => !line.startsWith('DMLOG ')), []);
  assert.deepEqual(started(lines), range(2, 9));
  const opening = lines.slice(lines.indexOf('DMLOG DEEP_MIND_VERSION spring 1 0') + 1, lines.indexOf('DMLOG START_BLOCK 2'));
  assert.deepEqual(opening.map((line) => line.slice(0, 23)), ['DMLOG ABIDUMP START 1 0', 'DMLOG ABIDUMP ABI eosio', 'DMLOG ABIDUMP END']);
  // One transaction with two transfers. The first opens a table, and the second is the fourth action to run.
  const from = lines.findIndex((line) => line.includes('primary_index_update_remove_old_payer'));
  assert.deepEqual(lines.slice(from - 3, from + 12).map((line) => line.slice('DMLOG '.length)), [
    'CREATION_OP ROOT 0',
    'CREATION_OP NOTIFY 0',
    'CREATION_OP NOTIFY 0',
    'RAM_OP 0 token:bob:accounts:........dhbp4 table_row remove primary_index_update_remove_old_payer alice 3076 -128',
    'RAM_OP 0 token:bob:accounts:........dhbp4 table_row add primary_index_update_add_new_payer bob 2852 128',
    'DB_OP UPD 0 alice:bob token bob accounts ........dhbp4 406b9a000000000004544f4b00000000:10f699000000000004544f4b00000000',
    'RAM_OP 0 token:carol:accounts table add create_table bob 2964 112',
    'TBL_OP INS 0 token carol accounts bob',
    'RAM_OP 0 token:carol:accounts:........dhbp4 table_row add primary_index_add bob 3092 128',
    'DB_OP INS 0 bob token carol accounts ........dhbp4 307500000000000004544f4b00000000',
    'CREATION_OP ROOT 3',
    'CREATION_OP NOTIFY 3',
    'CREATION_OP NOTIFY 3',
    'DB_OP UPD 3 alice:alice token alice accounts ........dhbp4 408560020000000004544f4b00000000:305e60020000000004544f4b00000000',
    'DB_OP UPD 3 bob:bob token carol accounts ........dhbp4 307500000000000004544f4b00000000:409c00000000000004544f4b00000000',
  ]);
});

test('a start from a snapshot names the active features and the ABIs, and goes on from there', async (t) => {
  const snapshot = await snapshotAfterReplay(t, chain, 9);
  const node = await chain.node(t);
  const lines = await replay(node, 10, snapshotFlags(node, { file: snapshot }));
  const version = lines.indexOf('DMLOG DEEP_MIND_VERSION spring 1 0');
  assert.deepEqual(new Set(lines.slice(0, version).map((line) => line.split(' ', 3).join(' '))), new Set(['DMLOG FEATURE_OP ACTIVATE']));
  assert.match(lines[0], /"value":"PREACTIVATE_FEATURE"/);
  assert.deepEqual(lines.slice(version + 1, version + 7).map((line) => line.split(' ').slice(1, 4).join(' ')),
    ['ABIDUMP START 9', 'ABIDUMP ABI eosio', 'ABIDUMP ABI token', 'ABIDUMP ABI items', 'ABIDUMP END', 'START_BLOCK 10']);
});

test('a dmlog appender writes nothing unless deep-mind is on', async (t) => {
  const { node, file } = await writingToFile(t);
  const { stdout } = await run(node, ['--terminate-at-block', '3']);
  assert.deepEqual([stdout, fs.existsSync(file) ? fs.statSync(file).size : 0], ['', 0]);
});

test('a logging.json without the logger gets a warning', NYALA_ONLY, async (t) => {
  const node = await chain.node(t);
  writeConfig(node, 'logging.json', loggingJson({ default: 'info' }));
  const { stdout, output } = await run(node, [...FLAGS, '--terminate-at-block', '3']);
  assert.equal(stdout, '');
  assert.match(output, /deep-mind is on, but nothing is written/);
});

test('a fork is announced, and its blocks follow from where it branches off', async (t) => {
  const fork = chain.forks.dpos;
  const { node, lines } = await writingToFile(t, 0);
  await chain.start(node, 1, ['--genesis-json', 'genesis.json', ...FLAGS]);
  await chain.push(node, 2, fork.after);
  const losers = await chain.pushLosers(node, fork);
  await chain.push(node, fork.after + 1, fork.after + 5);
  await untilAccepted(lines, chain.idOf(fork.after + 5));
  const switches = lines().filter((line) => line.startsWith('DMLOG SWITCH_FORK'));
  assert.equal(switches.length, 1);
  const [, , from, to] = switches[0].split(' ');
  assert.deepEqual([from, chain.ids.includes(to)], [losers.at(-1), true]);
  assert.deepEqual(started(lines().slice(lines().indexOf(switches[0]))), range(fork.after + 1, fork.after + 5));
});

for (const signal of ['SIGTERM', 'SIGKILL']) {
  test(`after ${signal} the file goes on with a whole line, every ABI, and no gap`, NYALA_ONLY, async (t) => {
    const { node, file, lines } = await writingToFile(t, 20);
    await chain.start(node, 20, FLAGS);
    await chain.push(node, 21, 30);
    await untilAccepted(lines, chain.idOf(30));
    await node.stop(signal);
    const before = lines().length;
    fs.appendFileSync(file, `DMLOG APPLIED_TRANSACTION 31 ${'00'.repeat(100000)}`);
    await node.start(FLAGS);
    await chain.push(node, 21, 35);
    await stopCleanly(node);
    const added = lines().slice(before);
    assert.match(added[0], /^DMLOG (FEATURE_OP ACTIVATE|RLIMIT_OP CONFIG INS) /);
    const head = Number(added.find((line) => line.startsWith('DMLOG ABIDUMP START')).split(' ')[3]);
    assert.ok(head <= 30);
    assert.deepEqual(started(added), range(head + 1, 35));
    assert.equal(added.some((line) => line.startsWith('DMLOG ABIDUMP ABI token ')), head >= 9);
  });
}

test('the node stops when the reader of its standard output has gone', async (t) => {
  const node = await chain.fresh(t, FLAGS);
  await until('the opening lines', () => node.output.includes('DMLOG ABIDUMP END'));
  node.process.stdout.destroy();
  await chain.send(node, 2, 5);
  const code = await exitCode(node);
  if (IS_NODEOS) return;
  assert.notEqual(code, 0);
  await until('the reason', () => /standard output takes no more of the deep-mind stream/.test(node.output));
});
