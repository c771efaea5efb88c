// A fail-over group of real processes. ROUNDS=20 repeats each kind of trouble, and prints the figures of docs/producers.md.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { openBrowser } from './lib/browser.mjs';
import { needing } from './lib/dev.mjs';
import { Group } from './lib/failover.mjs';
import { NYALA_ONLY, until } from './lib/node.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 1);

/** Each strikes the signer, and gives what undoes it. */
const TROUBLES = {
  'kill -9': (signer) => {
    signer.node.process.kill('SIGKILL');
    return () => signer.node.exited.then(() => signer.start());
  },
  'SIGSTOP': (signer) => {
    signer.node.process.kill('SIGSTOP');
    return () => signer.node.process.kill('SIGCONT');
  },
  'a partition': (signer, group) => {
    group.setCutOff(signer, true);
    return async () => {
      await until('the cut-off member to say why', async () => /no majority/.test((await signer.status()).reason));
      group.setCutOff(signer, false);
    };
  },
  'hand_over': (signer) => {
    const reply = signer.call('failover/hand_over');
    return async () => assert.notEqual((await reply).signer, signer.name);
  },
  'SIGTERM': (signer) => {
    const exit = signer.node.stop();
    return async () => {
      assert.equal(await exit, 0);
      await signer.start();
    };
  },
};

test('a fail-over group', NYALA_ONLY, async (t) => {
  const group = await Group.create(t);
  const [a, b, c] = group.members;
  const untilFinalityAdvances = async (member) => member.untilIrreversible((await member.head()) + 1);

  await t.test('a finalizer that signs alone loads nothing of it, and then forms a group', async () => {
    const classes = path.join(a.node.dir, 'classes.log');
    const { JAVA_TOOL_OPTIONS: options = '' } = process.env;
    process.env.JAVA_TOOL_OPTIONS = `${options} -Xlog:class+load:file=${classes}`;
    const starting = a.start(a.aloneArgs);
    process.env.JAVA_TOOL_OPTIONS = options;
    await starting;
    await a.untilHead(2);
    await a.boot();
    await a.toSavanna();
    assert.equal(await a.node.stop(), 0);
    const loaded = fs.readFileSync(classes, 'utf8').split('\n');
    assert.ok(loaded.some((line) => line.includes('dev.nyala.node.NodeCore')));
    // An AOT cache maps in the classes that a record's fields name, and runs none of them.
    assert.deepEqual(loaded.filter((line) => / (dev\.nyala\.failover|io\.microraft)\./.test(line) && !line.includes('shared objects file')), []);

    await Promise.all([a.start(), b.start()]);
    await until('a to wait for c', async () => /waits to hear from c$/.test((await a.status()).reason));
    await c.start();
    const [signer] = await group.settled();
    await untilFinalityAdvances(signer);
  });

  for (const [name, strike] of Object.entries(TROUBLES)) {
    await t.test(`the standby takes over after ${name}`, async (step) => {
      const [millis, missed] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        const [signer, standby] = await group.settled();
        const before = await group.nextBlock();
        await sleep(500 * round / ROUNDS);
        const [taken, start] = [group.nextBlock(standby), performance.now()];
        const undo = strike(signer, group);
        const first = await taken;
        millis.push(Math.round(first.at - start));
        missed.push(group.slotsMissedSince(before, first));
        await untilFinalityAdvances(standby);
        await undo();
      }
      millis.sort((x, y) => x - y);
      step.diagnostic(`${name}: the standby's first block after ${millis[ROUNDS >> 1]} ms (median), ${millis.at(-1)} ms (longest); at most ${Math.max(...missed)} slots missed`);
      group.assertOneBlockPerSlot();
    });
  }

  await t.test('the metrics count the members', async () => {
    await group.settled();
    const { text } = await c.node.post('/v1/prometheus/metrics');
    assert.match(text, /^nyala_failover_signing 0$/m);
    assert.match(text, /^nyala_failover_members\{standing="witness"\} 1$/m);
    assert.ok(Number(/^nyala_failover_appointments_total (\d+)$/m.exec(text)[1]) > Object.keys(TROUBLES).length);
  });

  await t.test('the status page shows the group, and warns when it has no majority', needing('chromium'), async (step) => {
    const { page, see, faults } = await openBrowser(step);
    await page.goto(`${c.node.url}/status`);
    await see('#group tbody tr', /^[ab]\s*signer/);
    await see('#group tbody tr', /^c \(this node\)\s*witness/);
    group.setCutOff(c, true);
    await see('#group .bad', 'no majority');
    await see('#group tbody tr', /^a\s*silent/);
    group.setCutOff(c, false);
    assert.deepEqual(faults, []);
  });

  await t.test('a member does not sign without its options, and gets a lost log back', async () => {
    assert.equal(await b.node.stop(), 0);
    assert.notEqual(await b.node.launch(b.aloneArgs).exited, 0);
    assert.match(b.node.output, /member of a fail-over group, and the failover options are missing/);
    for (const folder of ['failover', 'finalizers']) fs.rmSync(path.join(b.node.dataDir, folder), { recursive: true });
    await b.start();
    await group.settled();
    await a.node.stop('SIGKILL');
    await group.nextBlock(b);
    await untilFinalityAdvances(b);
    group.assertOneBlockPerSlot();
  });
});
