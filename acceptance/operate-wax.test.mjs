// A private WAX chain, and a node that was not told that it is one.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { action, Client } from './lib/client.mjs';
import { Node, NYALA_ONLY, until } from './lib/node.mjs';

const sized = (...parts) => [parts.flat().length, ...parts.flat()];
const text = (name) => sized([...Buffer.from(name)]);
const [I32, I64] = [0x7f, 0x7e];

/** Imports verify_rsa_sha256_sig, and does nothing. */
const CONTRACT = Buffer.from([
  0, 0x61, 0x73, 0x6d, 1, 0, 0, 0,
  1, ...sized(2, 0x60, sized(Array(8).fill(I32)), sized(I32), 0x60, sized(I64, I64, I64), 0),
  2, ...sized(1, text('env'), text('verify_rsa_sha256_sig'), 0, 0),
  3, ...sized(1, 1),
  7, ...sized(1, text('apply'), 0, 1),
  10, ...sized(1, sized(0, 0x0b)),
]);

test('a node that lacks a host function of its chain stops and names it, and follows once it has it', NYALA_ONLY, async (t) => {
  const chain = await Client.producing(t, ['--wax']);
  await chain.createAccounts('oracle');
  const { block_num } = await chain.commit(action('eosio', 'setcode', 'oracle', { account: 'oracle', vmtype: 0, vmversion: 0, code: CONTRACT }));

  const peer = ['--p2p-peer-address', `127.0.0.1:${chain.node.p2pPort}`];
  const node = (await Node.create(t)).launch(peer);
  await until('the node to stop', () => !node.running, 120);
  assert.equal(await node.exited, 254);
  assert.match(node.output, new RegExp(`built on block ${block_num} .*verify_rsa_sha256_sig.*--wax`));

  await node.start([...peer, '--wax', '--replay-blockchain']);
  await new Client(node).untilIrreversible(block_num);
});
