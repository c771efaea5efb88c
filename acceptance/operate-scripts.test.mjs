// What operators' scripts and alerts rely on: exit statuses, and the words of some log lines.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Client } from './lib/client.mjs';
import { Node, until } from './lib/node.mjs';
import { run, stopCleanly } from './lib/operate.mjs';
import { DPOS, startAtTip } from './lib/p2p-chains.mjs';

const untilLogged = (node, pattern) => until(`a line with ${pattern}`, () => pattern.test(node.output));

for (const [status, args] of [
  [5, ['--print-build-info']],
  [254, ['--no-such-option']],
  [254, ['--genesis-json', 'absent.json']],
  [255, ['--config', 'absent.ini']],
  [255, ['--logconf', 'absent.json']],
]) {
  test(`${args.join(' ')} exits with status ${status}`, async (t) => {
    assert.equal((await run(await Node.create(t), args)).code, status);
  });
}

test('help names the plugin that each group of options belongs to', async (t) => {
  const { stdout } = await run(await Node.create(t), ['--help']);
  assert.match(stdout, /^Application Options:/m);
  assert.match(stdout, /Options for eosio::net_plugin:\n(?:.+\n)* +--p2p-peer-address/);
});

test('a node that reaches terminate-at-block says so, and where it stopped', async (t) => {
  const { code, output } = await run(await Node.create(t), ['-e', '-p', 'eosio', '--terminate-at-block', '3']);
  assert.equal(code, 0);
  assert.match(output, /Block 3 reached configured maximum block 3; terminating[^]*Writing chain_head block 3 00000003[^]*successfully exiting/);
});

test('a node that a script starts in the background, with SIGINT and SIGHUP ignored, heeds both', async (t) => {
  const node = await Node.create(t);
  const flags = ['--data-dir', node.dataDir, '--config-dir', node.configDir, '--p2p-listen-endpoint', '', '-e', '-p', 'eosio', '--resource-monitor-not-shutdown-on-threshold-exceeded'];
  node.run(['-c', 'trap "" INT HUP; exec "$@"', 'sh', process.env.NODE_COMMAND, ...flags], { command: 'sh' });
  await untilLogged(node, /Produced block/);
  node.process.kill('SIGHUP');
  await untilLogged(node, /Received HUP/);
  await stopCleanly(node, 'SIGINT');
});

test('a producer tells of a pause, and of the move to Savanna', async (t) => {
  const client = await Client.producing(t);
  await client.call('producer/pause');
  await untilLogged(client.node, /Producer paused\./);
  await client.call('producer/resume');
  await untilLogged(client.node, /Producer resumed\./);
  await client.boot();
  await client.toSavanna();
  const [, genesis, critical] = client.node.output.match(/Transitioning to savanna, IF Genesis Block (\d+), IF Critical Block (\d+)/).map(Number);
  const blocks = await Promise.all([genesis - 1, genesis, critical, critical + 1].map((number) => client.call('chain/get_block', { block_num_or_id: number })));
  assert.deepEqual(blocks.map((block) => 'finality_extension' in block), [false, true, true, true]);
  assert.deepEqual(blocks.map((block) => block.schedule_version), [0, 0, 0, 2 ** 31]);
  await stopCleanly(client.node);
});

test('a producer that is not allowed to produce says why', async (t) => {
  await untilLogged((await Node.create(t)).launch(['-p', 'eosio']), /Not producing block because stale production not enabled/);
});

test('a disk that is short of space gets one warning, however many folders it holds', async (t) => {
  const node = await startAtTip(t, DPOS, ['--resource-monitor-space-absolute-gb', '1000000']);
  await untilLogged(node, /Space usage warning: .*'s file system exceeded threshold/);
  await stopCleanly(node);
  assert.equal(node.output.match(/Space usage warning/g).length, 1);
});

test('test_control takes an order to stop, and refuses a request with no body', async (t) => {
  const client = await Client.producing(t, [], ['test_control_api']);
  const route = '/v1/test_control/kill_node_on_producer';
  assert.equal((await client.node.post(route)).status, 400);
  const { status, text } = await client.node.post(route, { producer: 'proda', where_in_sequence: 1, based_on_lib: false });
  assert.deepEqual([status, text], [202, '{}']);
});

test('a start leaves a file for each protocol feature, and heeds an edit of one', async (t) => {
  const { node } = await Client.producing(t);
  const supported = async () => (await node.post('/v1/producer/get_supported_protocol_features', {})).json;
  const fileOf = (feature) => path.join(node.configDir, `protocol_features/BUILTIN-${feature.specification[0].value}.json`);
  const features = await supported();
  await until('the files', () => features.every((feature) => fs.existsSync(fileOf(feature))));
  await stopCleanly(node);
  const files = features.map((feature) => JSON.parse(fs.readFileSync(fileOf(feature))));
  assert.deepEqual(files, features.map(({ protocol_feature_type, dependencies, description_digest, subjective_restrictions, specification }) => (
    { protocol_feature_type, dependencies, description_digest, subjective_restrictions, builtin_feature_codename: specification[0].value })));
  files[0].subjective_restrictions.enabled = false;
  fs.writeFileSync(fileOf(features[0]), JSON.stringify(files[0]));
  await node.start([], ['chain_api', 'producer_api']);
  assert.equal((await supported())[0].subjective_restrictions.enabled, false);
});
