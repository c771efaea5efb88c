// `nyala doctor` against running nodes. PEER_COMMAND makes them another program's.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { Node, NYALA_ONLY } from './lib/node.mjs';
import { DPOS, genesisFlag, withDefaults, writeTrunk } from './lib/p2p-chains.mjs';
import { freePort } from './lib/ports.mjs';

test('doctor tells good peers from dead, foreign and closed ones, and changes nothing', NYALA_ONLY, async (t) => {
  const start = async (args) => {
    const node = Object.assign(await Node.create(t), { command: process.env.PEER_COMMAND });
    return node.start(withDefaults(args(node)));
  };
  const [good, foreign, closed] = await Promise.all([
    (node) => genesisFlag(node, DPOS), () => [], (node) => [...genesisFlag(node, DPOS), '--allowed-connection', 'none']].map(start));
  const patient = await Node.create(t);
  writeTrunk(patient, DPOS);
  const files = () => fs.readdirSync(patient.dir, { recursive: true });
  const before = files();
  const examine = (...ports) => patient.run([
    'doctor', '--data-dir', patient.dataDir, '--config-dir', patient.configDir, '--resource-monitor-space-threshold', '99',
    ...ports.flatMap((port) => ['--p2p-peer-address', `127.0.0.1:${port}`])]).exited;

  const dead = await freePort();
  assert.equal(await examine(good.p2pPort, dead, good.httpPort), 0, patient.output);
  assert.match(patient.output, new RegExp(`^ok +127.0.0.1:${good.p2pPort} is on this chain, at block 1\\.$`, 'm'));
  assert.match(patient.output, new RegExp(`^warning +127.0.0.1:${dead} does not answer: .*refused`, 'm'));
  assert.match(patient.output, new RegExp(`^warning +127.0.0.1:${good.httpPort} does not answer`, 'm'));
  assert.match(patient.output, /^ok +The clock agrees/m);

  assert.equal(await examine(foreign.p2pPort, closed.p2pPort), 1);
  assert.match(patient.output, new RegExp(`^problem +127.0.0.1:${foreign.p2pPort} is on another chain than ${DPOS.id}`, 'm'));
  assert.match(patient.output, new RegExp(`^problem +127.0.0.1:${closed.p2pPort} refuses this node, for the reason 'authentication'`, 'm'));
  assert.deepEqual(files(), before);
});
