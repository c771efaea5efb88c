// Input past a limit is refused by a node with a 256 MB heap, which goes on producing.
import assert from 'node:assert/strict';
import { after, afterEach, before, describe, test } from 'node:test';
import { deflateSync } from 'node:zlib';
import { ABI, Serializer } from '@wharfkit/antelope';
import { action, Client } from './lib/client.mjs';
import { NYALA_ONLY, until } from './lib/node.mjs';
import { frame, NO_SIGNATURE, Peer } from './lib/p2p-peer.mjs';
import { Connection, INFO } from './lib/read-http.mjs';
import { ALL_LOGS, Ship } from './lib/ship.mjs';

const MB = 1 << 20;
const FOUR_GIGABYTES = Buffer.from('ffffffff0f', 'hex');
const TRANSACTION_HEADER = Buffer.alloc(13);

describe('with a 256 MB heap', NYALA_ONLY, () => {
  const cleanups = [];
  let chain;
  before(async () => {
    process.env.NYALA_JAVA_OPTS = '-Xmx256m';
    chain = await Client.producing({ after: (cleanup) => cleanups.push(cleanup) }, [...ALL_LOGS, '--verbose-http-errors'], ['state_history']);
  });
  after(() => Promise.all(cleanups.map((cleanup) => cleanup())));
  afterEach(async () => {
    await chain.blocks(2);
    assert.doesNotMatch(chain.node.output, /OutOfMemory|StackOverflow/);
  });

  async function assertRefused(route, body, cause) {
    const { status, text } = await chain.node.post(`/v1/chain/${route}`, body);
    assert.ok(status >= 400, text);
    assert.match(text, cause);
  }

  const packed = (bytes, compression = 0) => ({ signatures: [NO_SIGNATURE], compression, packed_context_free_data: '', packed_trx: bytes.toString('hex') });

  async function setAbi(account, definition) {
    await chain.createAccounts(account);
    await chain.commit(action('eosio', 'setabi', account, { account, abi: Serializer.encode({ object: ABI.from(definition) }) }));
  }

  test('a transaction whose list claims billions of actions', () =>
    assertRefused('send_transaction', packed(Buffer.concat([TRANSACTION_HEADER, FOUR_GIGABYTES])), /4294967295/));

  test('a transaction that expands to more than the heap', () =>
    assertRefused('send_transaction', packed(deflateSync(Buffer.alloc(300 * MB)), 1), /decompress/));

  test('JSON nested a million deep', () => assertRefused('get_account', '['.repeat(MB), /nest/i));

  for (const [account, type, fields] of [
    ['recursive', 'loop', [{ name: 'again', type: 'loop' }]],
    ['empty.lists', 'none[][]', []],
  ]) {
    test(`a row type that would never end: ${account}`, async () => {
      const structs = [{ name: 'loop', base: '', fields }, { name: 'none', base: '', fields: [] }, { name: 'act', base: '', fields: [{ name: 'value', type }] }];
      await setAbi(account, { structs, actions: [{ name: 'act', type: 'act', ricardian_contract: '' }] });
      const data = `808040${'808040'.repeat(100_000)}`;
      const { processed } = await chain.call('chain/compute_transaction', { transaction: (await chain.sign(action(account, 'act', account, data))).packed });
      assert.equal(processed.action_traces[0].act.data, data);
    });
  }

  test('an HTTP body that claims gigabytes', async (t) => {
    const connection = await Connection.open(t, chain.node.httpPort);
    connection.write(`POST ${INFO} HTTP/1.1`, [`Content-Length: ${8192 * MB}`]);
    assert.deepEqual(await connection.statuses(1), [413]);
  });

  test('HTTP clients that stall after sending more than the heap together', async (t) => {
    const body = Buffer.alloc(2 * MB - 1, ' ');
    const stalled = [];
    while (stalled.length < 200) {
      const connection = await Connection.open(t, chain.node.httpPort);
      connection.write(`POST ${INFO} HTTP/1.1`, [`Content-Length: ${body.length + 1}`]);
      await new Promise((written) => connection.socket.write(body, written));
      stalled.push(connection);
    }
    stalled.at(-1).socket.write(' ');
    assert.deepEqual(await stalled.at(-1).statuses(1), [503]);
    assert.equal((await chain.node.post(INFO)).status, 200);
  });

  for (const [what, bytes] of [
    ['a frame that claims gigabytes', Buffer.from('ffffffff07', 'hex')],
    ['a notice that claims billions of ids', frame('notice', Buffer.concat([Buffer.alloc(12), FOUR_GIGABYTES]))],
  ]) {
    test(`a peer with ${what}`, async (t) => (await Peer.join(t, chain.node)).write(bytes).untilClosed());
  }

  for (const [what, bytes] of [
    ['claims billions of positions', Buffer.concat([Buffer.from([1]), Buffer.alloc(12), FOUR_GIGABYTES])],
    ['has 64 MB', Buffer.alloc(64 * MB)],
  ]) {
    test(`a state-history request that ${what}`, async (t) => {
      const ship = await Ship.connect(t, chain.node);
      ship.socket.send(bytes);
      await until('the client to be dropped', () => ship.closed);
    });
  }
});
