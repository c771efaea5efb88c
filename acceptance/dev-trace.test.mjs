// `nyala trace` and `nyala profile`, against `nyala dev`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { openBrowser } from './lib/browser.mjs';
import { transfer } from './lib/client.mjs';
import { DevChain, example, execute, needing, rowsOf } from './lib/dev.mjs';
import { NYALA_ONLY } from './lib/node.mjs';

const REWARD = ['vault', 'reward', '[1000]', '-p', 'vault'];

test('looking inside a development chain', NYALA_ONLY, async (t) => {
  const flags = ['--instant', '--manual', '--data-dir', 'kept', '--contract', example('vault')];
  const chain = await DevChain.start(t, flags);
  const file = (name) => path.join(chain.node.dir, name);
  const nyala = (...args) => execute(process.env.NODE_COMMAND, [...args, '--url', chain.node.url]).then((done) => ({ code: 0, ...done }), (failed) => failed);
  const stake = async (from, amount) => (await chain.send(transfer(from, 'vault', `${amount}.0000 SYS`))).json.transaction_id;
  const first = await stake('alice', 3);
  await stake('bob', 1);

  await t.test('a transaction is shown by its id, with the rows as they were then', async () => {
    const { code, stdout } = await nyala('trace', first);
    assert.equal(code, 0);
    assert.match(stdout, /^Transaction \w{64} in block \d+\nCPU \d+ us, NET \d+ bytes, RAM alice \+368/);
    assert.match(stdout, /adds accounts, scope vault, .*\n +\+ \{"balance":"3\.0000 SYS"\}/);
    assert.match(stdout, /notifies vault\n +adds stakes, scope vault, key alice, payer vault/);
  });

  await t.test('a dry run shows its rows and its profile, and changes nothing', async () => {
    const { stdout } = await nyala('trace', ...REWARD, '--flame-graph', file('flame.html'), '--coverage');
    assert.match(stdout, /\+ \{"owner":"alice","amount":30000,"earned":750\}/);
    assert.match(stdout, / 2 +4 {2}vault total_staked\n/);
    assert.match(stdout, /Never called:\n(.*\n)*? {2}vault forfeit\n/);
    assert.deepEqual((await rowsOf(chain, 'vault', 'vault', 'stakes')).map((row) => row.earned), [0, 0]);
  });

  await t.test('the flame graph zooms, and weighs by host calls', needing('chromium'), async (t) => {
    const { page, faults, see } = await openBrowser(t);
    await page.goto(pathToFileURL(file('flame.html')).href);
    await page.getByRole('button', { name: 'total_staked' }).click();
    await see('#detail', /^total_staked: .* 10 host calls, called 2 times$/);
    assert.equal(await page.getByRole('button', { name: 'db_get_i64' }).count(), 0);
    await page.getByRole('combobox').selectOption('host calls');
    await see('.HOST_FUNCTION', 'db_get_i64');
    assert.deepEqual(faults, []);
  });

  await t.test('a profile counts what is sent between its start and its stop', async () => {
    await chain.call('dev/start_profile');
    const id = await stake('carol', 300000);
    await stake('dave', 300000);
    assert.equal((await chain.call('dev/trace', { id, profile: true })).profile.functions.find(({ name }) => name === 'on_transfer').calls, 1);
    assert.match((await nyala('profile', 'stop', '--lcov', file('no/such/folder'))).stderr, /cannot be written/);
    assert.equal((await nyala('profile', 'stop', '--lcov', file('lcov.info'))).code, 0);
    assert.match(fs.readFileSync(file('lcov.info'), 'utf8'), /^FNDA:2,on_transfer$/m);
  });

  await t.test('a failure has source lines, and the rows that were changed before it', async () => {
    const actions = [{ account: 'vault', name: 'reward', authorization: [{ actor: 'vault', permission: 'active' }], data: { pot: 1000000 } }];
    fs.writeFileSync(file('failed.json'), `\ufeff${JSON.stringify({ actions })}`, 'utf16le');
    const { code, stdout } = await nyala('trace', '--transaction', file('failed.json'));
    assert.equal(code, 1);
    assert.match(stdout, /the pot is empty\n.*\n.*eosio_assert\n {2}at inlined check \(vault\.c:\d+:\d+\)\n {2}at function \d+ reward \(vault\.c:/);
    assert.match(stdout, /FAILED vault::reward .*\n +updates stakes, scope vault, key alice/);
  });

  await t.test('a transaction that the chain no longer remembers comes from its history', async () => {
    await chain.node.stop();
    await chain.restart(flags);
    const { stdout } = await nyala('trace', first);
    assert.match(stdout, /from the node's history, which lacks its rows\nCPU \d+ us, NET \d+ bytes\n {2}eosio\.token::transfer \[alice@active\] \{"from":"alice"/);
    assert.match(stdout, /\n {4}notifies vault\n {6}RAM vault \+248\n$/);
  });

  await t.test('mistakes are named', async () => {
    const refusal = async (route, body) => (await chain.node.post(`/v1/dev/${route}`, body)).json.error.details[0].message;
    assert.match(await refusal('trace', { id: 'ab'.repeat(32) }), /not among those that this chain has run lately/);
    assert.match(await refusal('trace', { id: await stake('erin', 1), profile: true }), /while a profile was being taken/);
    assert.match(await refusal('trace', { profile: true }), /either a transaction's id, or actions/);
    assert.match(await refusal('stop_profile'), /no profile is being taken/);
    assert.match((await nyala('trace', 'vault', 'rewrd', '[]', '-p', 'vault')).stderr, /Unknown action rewrd .* which has \[reward, forfeit\]/);
  });
});
