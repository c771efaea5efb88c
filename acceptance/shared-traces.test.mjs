// Traces that are kept once answer as those that are kept three times do.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { NYALA_ONLY } from './lib/node.mjs';
import { stopCleanly } from './lib/operate.mjs';
import { FixedChain } from './lib/ship-chain.mjs';
import { range } from './lib/ship.mjs';

const chain = new FixedChain('ship-chain');
const PLUGINS = ['chain_api', 'state_history', 'trace_api', 'history_api'];
const APART = ['--trace-no-abis', '--trace-slice-stride', '10', '--filter-on=*', '--history-search'];
const SHARED = [...APART, '--trace-history'];

/** With a retention, the trace API keeps a copy of its own beside the log. */
const RETAINED = [...SHARED, '--trace-minimum-irreversible-history-blocks', '100000'];

/** A block log makes its last blocks irreversible, where a peer does not. */
const VARYING = ['elapsed', 'last_irreversible_block', 'status'];

async function answers(node) {
  const read = async (route, body) => JSON.parse((await node.post(route, body)).text, (key, value) => (VARYING.includes(key) ? null : value));
  return Promise.all([
    ...range(2, chain.last).map((block_num) => read('/v1/trace_api/get_block', { block_num })),
    ...['eosio', 'alice', 'items'].map((account_name) => read('/v1/history/get_actions', { account_name, pos: 0, offset: 999 })),
    read('/v2/history/get_actions?limit=1000').then(({ actions }) => actions),
  ]);
}

const ownTraces = (node) => fs.readdirSync(path.join(node.dataDir, 'traces')).filter((name) => /^block_traces-.*log$/.test(name));

test('old traces move to the log, new ones follow forks and a kill, and all outlive the log', NYALA_ONLY, async (t) => {
  const apart = await chain.replayed(t, chain.last, APART, PLUGINS);
  const expected = await answers(apart);
  assert.ok(expected.at(-1).length > chain.last);
  await apart.stop('SIGKILL');

  const { dpos, savanna } = chain.forks;
  const node = await chain.replayed(t, dpos.after, RETAINED, PLUGINS);
  await stopCleanly(node);
  const before = ownTraces(node);
  await chain.start(node, dpos.after, SHARED, PLUGINS);
  assert.ok(ownTraces(node).length < before.length);

  await chain.pushLosers(node, dpos);
  await chain.push(node, dpos.after + 1, savanna.after);
  await chain.pushLosers(node, savanna);
  await node.stop('SIGKILL');
  await node.start(SHARED, PLUGINS);
  await chain.push(node, savanna.after + 1, chain.last);
  assert.deepEqual(await answers(node), expected);

  await stopCleanly(node);
  await chain.start(node, chain.last, [...SHARED, '--delete-state-history'], PLUGINS);
  assert.deepEqual(await answers(node), expected);

  await stopCleanly(node);
  fs.rmSync(path.join(node.dataDir, 'state-history'), { recursive: true });
  await chain.start(node, chain.last, APART, PLUGINS);
  assert.deepEqual(await answers(node), expected);
});
