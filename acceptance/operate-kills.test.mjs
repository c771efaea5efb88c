// Kills a Savanna producer at seeded moments of every kind. KILLS and SEED make a longer run, or another one.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, transfer } from './lib/client.mjs';
import { Node, NYALA_ONLY } from './lib/node.mjs';
import { FLAGS } from './lib/operate-crash.mjs';
import { getBlock, integrityHash, stopCleanly, WITH_PRODUCER_API } from './lib/operate.mjs';

const KILLS = Number(process.env.KILLS ?? 5);
const SEED = process.env.SEED ?? '1';
const AT_REST = ['--read-mode', 'irreversible'];

let draws = 0;
const below = (limit) => (createHash('sha256').update(`${SEED} ${draws++}`).digest().readUInt32LE() / 2 ** 32) * limit;

class Victim {
  /** The newest block that the node has ever reported as irreversible. */
  final = { number: 0 };
  startMillis = 1000;

  constructor(client) { this.client = client; this.node = client.node; }

  /** A plain restart, which must have kept what was final and must make more final. */
  async revive() {
    const began = Date.now();
    if (!this.node.running) await this.node.start(FLAGS, WITH_PRODUCER_API);
    this.startMillis = Math.max(Date.now() - began, this.startMillis / 2);
    await this.client.untilIrreversible(this.final.number + 1);
    if (this.final.id) assert.equal((await getBlock(this.node, this.final.number)).json.id, this.final.id);
  }

  /** Sends transfers and watches finality; after a while runs `end`, and kills the node. */
  async killUnderLoad(end = () => {}) {
    await this.revive();
    let info = await this.node.info();
    const repeat = async (work) => { while (this.node.running) await work().catch(() => sleep(10)); };
    const watch = async () => {
      info = await this.node.info();
      if (info.last_irreversible_block_num > this.final.number) this.final = { number: info.last_irreversible_block_num, id: info.last_irreversible_block_id };
      await sleep(10);
    };
    await Promise.all([
      repeat(() => this.client.send(transfer('alice', 'bob', '0.0001 SYS'), { info })),
      repeat(watch),
      sleep(200 + below(1000)).then(end).then(() => this.node.stop('SIGKILL')),
    ]);
  }

  async killWhileStarting(flags) {
    this.node.launch([...FLAGS, ...flags], WITH_PRODUCER_API);
    await sleep(this.startMillis * (0.2 + below(1)));
    assert.ok(this.node.running, this.node.output);
    await this.node.stop('SIGKILL');
  }
}

const MOMENTS = {
  producing: (victim) => victim.killUnderLoad(),
  starting: (victim) => victim.killWhileStarting([]),
  'writing a snapshot': (victim) => victim.killUnderLoad(async () => {
    victim.node.post('/v1/producer/create_snapshot').catch(() => {});
    await sleep(below(600));
  }),
  replaying: (victim) => victim.killWhileStarting(['--replay-blockchain']),
  // A clean stop ends with a checkpoint.
  'writing a checkpoint': (victim) => victim.killUnderLoad(() => {
    victim.node.process.kill('SIGTERM');
    return sleep(below(60));
  }),
};

test(`${KILLS} kills lose no irreversible block, and leave the state that a clean replay gives`, NYALA_ONLY, async (t) => {
  const client = await Client.producing(t);
  await client.boot();
  await client.toSavanna();
  await client.untilIrreversible((await client.createToken('alice', 'bob')).block_num);
  const victim = new Victim(client);
  const moments = Object.entries(MOMENTS);
  for (let kill = 0; kill < KILLS; kill++) {
    const [moment, strike] = moments[kill % moments.length];
    await strike(victim).catch((cause) => { throw new Error(`at kill ${kill + 1}, ${moment}:\n${client.node.output.slice(-2000)}`, { cause }); });
  }
  await victim.revive();
  await stopCleanly(client.node);

  const survivor = await client.node.start(AT_REST, WITH_PRODUCER_API);
  const replayer = await Node.create(t);
  fs.copyFileSync(path.join(survivor.dataDir, 'blocks/blocks.log'), path.join(replayer.dataDir, 'blocks/blocks.log'));
  await replayer.start([...AT_REST, '--force-all-checks'], WITH_PRODUCER_API);
  assert.equal((await replayer.info()).head_block_id, (await survivor.info()).head_block_id);
  assert.equal(await integrityHash(survivor), await integrityHash(replayer));
  t.diagnostic(`${victim.final.number} blocks`);
});
