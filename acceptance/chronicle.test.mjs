// The chronicle-receiver at CHRONICLE follows a chain live, through its forks, from Nyala and from the nodeos at NODEOS.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { WebSocketServer } from 'ws';
import { Node, until } from './lib/node.mjs';
import { freePort } from './lib/ports.mjs';
import { FixedChain } from './lib/ship-chain.mjs';
import { ALL_LOGS, PLUGINS } from './lib/ship.mjs';

const { CHRONICLE, NODEOS, NODE_COMMAND: NYALA } = process.env;
const [FORK, TRACE, ABI_UPDATE, TABLE_ROW, PAUSE, BLOCK_COMPLETED] = [1001, 1003, 1004, 1007, 1009, 1010];
const HEADER_SIZE = 8;

/** What depends on the machine, on the moment at which a block was sent, or is prose. */
const UNSTABLE = new Set(['elapsed', 'except', 'last_irreversible']);
const masked = (key, value) => (UNSTABLE.has(key) ? undefined : value);

const chain = new FixedChain('ship-chain');

/** Starts Chronicle on the node, and gives the list that its messages go to. */
async function follow(t, node) {
  const messages = [];
  const port = await freePort();
  const consumer = new WebSocketServer({ host: '127.0.0.1', port }).on('connection', (socket) => socket.on('message', (message) => {
    const [type, data] = [message.readUInt32LE(), JSON.parse(message.subarray(HEADER_SIZE), masked)];
    if (type === FORK) socket.send(Buffer.from(String(data.block_num - 1))); // It pauses until this.
    if (type !== PAUSE) messages.push({ type, data });
  }));
  t.after(() => consumer.close());
  const receiver = await Node.create(t);
  receiver.run([
    `--data-dir=${receiver.dataDir}`, `--config-dir=${receiver.configDir}`, '--host=127.0.0.1', `--port=${node.shipPort}`, '--mode=scan',
    '--plugin=exp_ws_plugin', '--exp-ws-host=127.0.0.1', `--exp-ws-port=${port}`, '--exp-ws-bin-header=true',
  ], { command: CHRONICLE });
  const untilExported = (id) => until(`Chronicle to export ${id}`, () => {
    assert.ok(receiver.running, receiver.output);
    return messages.some(({ type, data }) => type === BLOCK_COMPLETED && data.block_id.toLowerCase() === id);
  });
  return { messages, untilExported };
}

async function exportFrom(t, command) {
  const node = Object.assign(await chain.node(t, 2), { command });
  await chain.start(node, 2, ALL_LOGS, PLUGINS);
  const { messages, untilExported } = await follow(t, node);
  let next = 3;
  for (const fork of [chain.forks.dpos, chain.forks.savanna]) {
    await chain.push(node, next, fork.after);
    await untilExported((await chain.pushLosers(node, fork)).at(-1));
    next = fork.after + 1;
  }
  await chain.push(node, next, chain.last);
  await untilExported(chain.idOf(chain.last));
  return messages;
}

/** Within a block, the nodes list changed rows in different orders. On nodeos, Chronicle may miss a fork. */
function byBlock(messages) {
  const blocks = [[]];
  for (const message of messages.filter(({ type }) => type !== FORK)) {
    blocks.at(-1).push(JSON.stringify(message));
    if (message.type === BLOCK_COMPLETED) blocks.push([]);
  }
  return blocks.map((block) => block.sort());
}

test('Chronicle exports the same from either node', { skip: !(CHRONICLE && NODEOS) && 'CHRONICLE or NODEOS is not set' }, async (t) => {
  const ours = await exportFrom(t, NYALA);
  assert.deepEqual(byBlock(ours), byBlock(await exportFrom(t, NODEOS)));
  const allOf = (wanted) => ours.filter(({ type }) => type === wanted);
  assert.deepEqual(allOf(FORK).map(({ data }) => Number(data.block_num)), [1, chain.forks.dpos.after + 1, chain.forks.savanna.after + 1]);
  const counts = [TRACE, ABI_UPDATE, TABLE_ROW].map((type) => allOf(type).length);
  assert.ok(counts.every((count) => count >= 2), `too few traces, ABIs or rows: ${counts}`);
  t.diagnostic(`${ours.length} messages; traces, ABIs and rows: ${counts}`);
});
