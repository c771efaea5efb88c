// When any kind of memory runs out, the node exits at once and says what to raise. A restart finds its chain whole.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Client } from './lib/client.mjs';
import { NYALA_ONLY, until } from './lib/node.mjs';
import { getBlock, WITH_PRODUCER_API } from './lib/operate.mjs';
import { FLAGS } from './lib/operate-crash.mjs';

const OUT_OF_MEMORY = 3;
const MB = 1 << 20;
const LARGE_BODIES = ['--max-body-size', String(64 * MB)];

/** A stopped producer, and its last irreversible block. */
async function stoppedChain(t) {
  process.env.NYALA_JAVA_OPTS = '';
  const client = await Client.producing(t);
  await client.untilIrreversible(3);
  const info = await client.node.info();
  await client.node.stop();
  return { client, node: client.node, number: info.last_irreversible_block_num, id: info.last_irreversible_block_id };
}

test('memory that runs out', NYALA_ONLY, async (t) => {
  const { client, node, number, id } = await stoppedChain(t);

  async function assertExits(...wanted) {
    await until('the node to exit', () => !node.running);
    assert.equal(await node.exited, OUT_OF_MEMORY, node.output);
    for (const text of wanted) await until(`${text} in ${node.output}`, () => text.test(node.output), 5);
  }

  await t.test('the heap, on a thread of the HTTP server', async () => {
    process.env.NYALA_JAVA_OPTS = '-Xmx96m';
    await node.start([...FLAGS, ...LARGE_BODIES]);
    await node.post('/v1/chain/push_transactions', `[${'[1],'.repeat(4 * MB)}1]`).catch(() => {});
    await assertExits(/Java heap space/, /NYALA_JAVA_OPTS=-Xmx/);
  });

  await t.test('the metaspace, during the start', async () => {
    process.env.NYALA_JAVA_OPTS = '-XX:AOTMode=off -XX:MaxMetaspaceSize=12m';
    node.launch(FLAGS);
    await assertExits(/OutOfMemoryError: Metaspace/, /raise -XX:MaxMetaspaceSize/);
  });

  await t.test('direct memory, inside Netty', async () => {
    process.env.NYALA_JAVA_OPTS = '-Dio.netty.maxDirectMemory=1024 -XX:MaxDirectMemorySize=64k';
    node.launch(FLAGS);
    await until('the node to exit', () => node.info().catch(() => {}).then(() => !node.running));
    await assertExits(/out of memory: .*direct/i, /Raise -XX:MaxDirectMemorySize/);
  });

  await t.test('address space for threads', { skip: process.platform !== 'linux' }, async () => {
    process.env.NYALA_JAVA_OPTS = '-Xmx128m';
    // Each thread reserves a stack of 256 MiB.
    const limited = ['-c', `ulimit -v ${8 * MB} && exec "$@"`, 'sh', process.env.NODE_COMMAND];
    node.run([...limited, '--data-dir', node.dataDir, '--config-dir', node.configDir, '--p2p-listen-endpoint', `127.0.0.1:${node.p2pPort}`, '--chain-threads', '64'], { command: 'sh' });
    await assertExits(/out of memory: unable to create native thread/, /ulimit/);
  });

  await t.test('a plain restart goes on', async () => {
    process.env.NYALA_JAVA_OPTS = '';
    await node.start(FLAGS, WITH_PRODUCER_API);
    await client.blocks(2);
    assert.equal((await getBlock(node, number)).json.id, id);
  });
});
