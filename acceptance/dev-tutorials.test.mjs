// What the Antelope tutorials and how-tos have their readers do, with the example contracts.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { action, authority, Client, DEV_KEY, transfer } from './lib/client.mjs';
import { DevChain, example, rowsOf, startAsWritten, TIC_TAC_TOE_FLAGS } from './lib/dev.mjs';
import { Node, NYALA_ONLY } from './lib/node.mjs';

const failureOf = async (client, ...sent) => (await client.send(...sent)).json.error.details[0].message;

test('the tic-tac-toe tutorial\'s node plays its game to the end', NYALA_ONLY, async (t) => {
  const client = new Client(await startAsWritten(t, TIC_TAC_TOE_FLAGS));
  await client.createAccounts('host', 'challenger', 'tictactoe');
  await client.deploy('tictactoe', 'examples/tictactoe/tictactoe');

  const players = { challenger: 'challenger', host: 'host' };
  const move = (cell, turn) => {
    const by = turn % 2 ? 'challenger' : 'host';
    return action('tictactoe', 'move', by, { ...players, by, row: Math.floor(cell / 3), column: cell % 3 });
  };
  const games = () => rowsOf(client, 'tictactoe', 'host', 'games');

  await client.push(action('tictactoe', 'create', 'host', players));
  await client.push([1, 4].map(move));
  assert.match(await failureOf(client, move(0, 1)), /not your turn/);
  assert.match(await failureOf(client, move(4, 0)), /cell is taken/);
  await client.push([0, 8, 2].map(move));
  assert.deepEqual(await games(), [{ ...players, turn: 'challenger', winner: 'host', board: [1, 1, 1, 0, 2, 0, 0, 0, 2] }]);

  await client.push(action('tictactoe', 'restart', 'host', { ...players, by: 'host' }));
  await client.push([0, 1, 2, 4, 3, 5, 7, 6, 8].map(move));
  assert.equal((await games())[0].winner, 'draw');
  await client.commit(action('tictactoe', 'close', 'host', players));
  assert.deepEqual(await games(), []);
  assert.equal((await client.call('history/get_actions', { account_name: 'tictactoe' })).actions.at(-1).action_trace.act.name, 'close');
});

test('the how-tos', NYALA_ONLY, async (t) => {
  const { dir } = await Node.create(t);
  const logging = path.join(dir, 'logging.json');
  fs.writeFileSync(logging, JSON.stringify({
    appenders: [{ name: 'out', type: 'console', args: { stream: 'std_out' }, enabled: true }],
    loggers: [{ name: 'default', level: 'debug', enabled: true, additivity: false, appenders: ['out'] }],
  }));
  const chain = await DevChain.start(t, ['--instant', '--contract', example('notebook'), '--contract', `counter=${example('notebook')}`, '--logconf', logging]);
  const note = (user, datum, status = 0) => action('notebook', 'upsert', user, { user, datum, status });
  const notes = (more) => rowsOf(chain, 'notebook', 'notebook', 'notes', more);
  const total = async (code, scope) => (await rowsOf(chain, code, scope, 'total'))[0].value;
  const deliveries = (trace) => trace.action_traces.map(({ receiver, act }) => `${receiver} <- ${act.account}::${act.name}`);
  const printed = async (name, data) => (await chain.act('notebook', name, 'alice', data)).action_traces[0].console;

  await t.test('a table is read by its primary and its secondary index', async () => {
    await chain.push([note('alice', 30), note('bob', 10), note('carol', 20), note('alice', 15)]);
    assert.deepEqual((await notes()).map(({ user }) => user), ['alice', 'bob', 'carol']);
    assert.deepEqual((await notes({ index_position: 2, key_type: 'i64', lower_bound: 11 })).map(({ datum }) => datum), [15, 20]);
  });

  await t.test('inline actions notify the user, and reach another contract', async () => {
    assert.deepEqual(deliveries(await chain.act('notebook', 'erase', 'carol', { user: 'carol' })),
      ['notebook <- notebook::erase', 'notebook <- notebook::notify', 'counter <- counter::count', 'carol <- notebook::notify']);
    assert.deepEqual(await Promise.all(['emplace', 'modify', 'erase'].map((scope) => total('counter', scope))), [3, 1, 1]);
    const { actions } = await chain.call('history/get_actions', { account_name: 'carol' });
    assert.deepEqual(actions.at(-1).action_trace.act.data, { user: 'carol', change: 'erase' });
  });

  await t.test('only the contracts themselves may send those', async () => {
    assert.match(await failureOf(chain, action('notebook', 'notify', 'bob', { user: 'alice', change: 'erase' })), /missing authority of notebook/);
    assert.match(await failureOf(chain, action('counter', 'count', 'bob', { user: 'alice', change: 'erase' })), /only notebook counts/);
  });

  await t.test('a notification updates a singleton', async () => {
    await chain.push([transfer('alice', 'notebook', '0.0002 SYS'), transfer('bob', 'notebook', '0.0003 SYS')]);
    assert.equal(await total('notebook', 'notebook'), 5);
  });

  await t.test('a uint8 holds a status', async () => {
    await chain.push(note('dave', 1, 2));
    assert.equal((await notes({ lower_bound: 'dave' }))[0].status, 2);
    assert.match(await failureOf(chain, note('dave', 1)), /you are banned/);
  });

  await t.test('an optional parameter may be given, null or left out', async () => {
    assert.equal(await printed('greet', { user: 'alice', recipient: 'bob' }), 'hello, bob');
    assert.equal(await printed('greet', { user: 'alice', recipient: null }), 'hello, nobody');
    const { binargs } = await chain.call('chain/abi_json_to_bin', { code: 'notebook', action: 'greet', args: { user: 'alice' } });
    assert.match(binargs, /^\w{16}00$/);
  });

  await t.test('every print function reaches the trace, the terminal and the log', async () => {
    assert.deepEqual((await printed('printall', {})).split('\n'), ['text', '-1', String(2n ** 64n - 1n), String(-(2n ** 100n)), String(2n ** 127n),
      '5.000000e-01', '2.500000000000000e-01', '1.250000000000000000e-01', 'notebook', '01fe']);
    await chain.untilPrinted(/^ {4}\| 01fe$/m);
    await chain.untilPrinted(/\[\(notebook,printall\)->notebook\]: CONSOLE OUTPUT 01fe/);
  });

  await t.test('without eosio.code, an inline action is refused', async () => {
    await chain.act('eosio', 'updateauth', 'notebook', { account: 'notebook', permission: 'active', parent: 'owner', auth: authority(DEV_KEY) });
    const { error } = (await chain.send(note('erin', 1))).json;
    assert.equal(error.name, 'unsatisfied_authorization');
    assert.match(error.details.map(({ message }) => message).join('\n'), /eosio\.code[^]*send_inline[^]*send_event[^]*\| noted for erin/);
  });
});
