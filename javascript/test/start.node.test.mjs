import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect, promisify } from 'node:util';
import { Chain } from '@nyala/testing';

test('a chain begins as asked, can be forked, and ends when stopped', async (t) => {
  const chain = await Chain.start({ accounts: ['zed'], time: new Date('2024-02-29T12:00:00Z') });
  assert.deepEqual([`${await chain.balances('zed')}`, await chain.time()], ['1000000.0000 SYS', new Date('2024-02-29T12:00:00Z')]);
  const cache = fs.mkdtempSync(path.join(os.tmpdir(), 'fork-'));
  t.after(() => fs.rmSync(cache, { recursive: true }));
  const spendOnAFork = async () => {
    const fork = await Chain.start({ fork: { url: chain.url, cache } });
    const vault = await fork.deploy('vault', '../../contracts/examples/vault');
    const saved = await fork.save();
    await fork.contract('eosio.token').push('transfer', ['zed', 'vault', '3.0000 SYS', ''], 'zed');
    assert.deepEqual([`${await fork.balances('zed')}`, (await vault.rows('stakes')).length], ['999997.0000 SYS', 1]);
    await fork.revert(saved);
    assert.equal(`${await fork.balances('zed')}`, '1000000.0000 SYS');
    await fork.stop();
  };
  await spendOnAFork();
  await assert.rejects(chain.abiOf('vault'), /no account 'vault'/);

  await chain.stop();
  await assert.rejects(chain.time(), /This chain has been stopped/);
  await spendOnAFork();
});

test('a chain ends when its process is killed', { timeout: 120000 }, async () => {
  const script = 'require("@nyala/testing").Chain.start().then(({ url }) => { console.log(url); process.kill(process.pid, "SIGKILL"); })';
  const { signal, stdout } = await promisify(execFile)(process.execPath, ['--eval', script], { cwd: import.meta.dirname }).catch((killed) => killed);
  assert.equal(signal, 'SIGKILL');
  const info = new URL('/v1/chain/get_info', stdout.trim());
  while (await fetch(info).then(() => true, () => false)) await sleep(100);
});

test('a start that fails says why', async () => {
  await assert.rejects(Chain.start({ command: '/no/such/nyala' }), /Cannot run \/no\/such\/nyala .* set NYALA/);
  await assert.rejects(Chain.start({ command: '/no/such/nyala', fork: 'http://127.0.0.1:1?key=secret' }), (error) => !inspect(error).includes('secret'));
  await assert.rejects(Chain.start({ time: '1999-01-01T00:00:00' }), /--start-time: give a time from 2019/);
  await assert.rejects(Chain.start({ args: ['--data-dir', 'here'] }), /in memory does not take --data-dir/);
  await assert.rejects(Chain.start({ snapshot: 'no-such-snapshot.bin' }), /no-such-snapshot\.bin/);
});
