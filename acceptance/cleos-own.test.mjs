// What our cleos and keosd promise beyond being like Spring's.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import path from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { OUR_CLEOS, OUR_KEOSD, Shell, startKeosd } from './lib/cleos.mjs';
import { Client, DEV_KEY, keyOf } from './lib/client.mjs';
import { DevChain, needing } from './lib/dev.mjs';
import { Node, NYALA_ONLY, until } from './lib/node.mjs';

const DEV_PUBLIC = DEV_KEY.toPublic().toLegacyString();
const modeOf = (file) => (fs.statSync(file).mode & 0o777).toString(8);

test('on a development chain', NYALA_ONLY, async (t) => {
  const chain = await DevChain.start(t, ['--instant', '--unix-socket-path', 'api.sock', '--data-dir', 'chain']);
  const shell = new Shell(t, [...OUR_CLEOS, '-u', chain.node.url]);

  await t.test('the README\'s transfer needs no wallet', async () => {
    await shell.expect('cleos transfer alice bob "1.0000 SYS" "first one"', /^executed transaction/);
    await shell.expect('cleos get currency balance eosio.token bob', /^1000001.0000 SYS\n$/);
    assert.ok(!fs.existsSync(shell.wallets));
  });

  await t.test('a memo keeps its letters in any locale', () => shell.expect('cleos transfer alice bob "1 SYS" "é 日本"', /"memo":"é 日本"/, { env: { LC_ALL: 'C' } }));

  await t.test('an error names the missing key, the wrong field, or the address', async () => {
    const key = keyOf('frank').toPublic().toLegacyString();
    await shell.expect(`cleos create account eosio frank ${key}`);
    await shell.expectFailure('cleos transfer frank bob "1 SYS"', new RegExp(`wallet import[^]*frank@active needs a weight of 1.*${key}`));
    await shell.expectFailure('cleos push action eosio.token transfer \'[alice, bob, 1, ""]\' -p alice', /in transfer\.quantity/);
    await shell.expectFailure('cleos -u unix://$HOME/none get info', /Failed http request to nodeos at unix:.*none/);
  });

  await t.test('a Unix socket serves as well', () => shell.expect(`cleos -u unix://${chain.node.dir}/chain/api.sock get info`, /"chain_id"/));

  await t.test('a certificate is checked unless --no-verify is given', needing('openssl'), async (t) => {
    await shell.expect('openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=localhost');
    const [key, cert] = ['key', 'cert'].map((file) => fs.readFileSync(path.join(shell.home, file)));
    const proxy = https.createServer({ key, cert }, async (request, reply) => reply.end((await chain.node.post(request.url)).text)).listen(0, '127.0.0.1');
    t.after(() => proxy.close());
    await once(proxy, 'listening');
    await shell.expectFailure(`cleos -u https://localhost:${proxy.address().port} get info`, /TLS failed/);
    await shell.expect(`cleos -n -u https://localhost:${proxy.address().port} get info`, /"chain_id"/);
    await shell.expectFailure(`cleos -n -u https://127.0.0.1:${proxy.address().port} get info`, /TLS failed/);
  });

  await t.test('key-value tables can be deployed and read', async () => {
    shell.write('kv/kv.abi', fs.readFileSync(new URL('../contracts/key_value.abi', import.meta.url)));
    const [[table, { primary_index: index }]] = Object.entries(JSON.parse(await shell.expect('cat kv/kv.abi')).kv_tables);
    await shell.expect(`cleos set abi erin kv/kv.abi && cleos get kv_table erin ${table} ${index.name}`, /"rows": \[\]/);
  });

  await t.test('none of the node\'s classes is loaded', async () => {
    const loaded = await shell.expect('cleos get info', /dev\.nyala\.cleos\.Cleos/, { env: { NYALA_CLIENT_JAVA_OPTS: '-Xlog:class+load' } });
    assert.doesNotMatch(loaded, /dev\.nyala\.(?!cleos|client|wallet|protocol|platform)\w+\./);
  });

  await t.test('bash completes commands and options', async () => {
    const complete = (words) => `COMP_WORDS=(${words}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _cleos; echo "\${COMPREPLY[*]}"`;
    const lines = ['cleos wa', 'cleos -u get system rex sel', 'cleos get table a --sh', 'cleos get table ""'].map(complete);
    assert.equal(await shell.expect(`eval "$(cleos completion)"; ${lines.join('; ')}`), 'wallet\nsellrex\n--show-payer\n\n');
  });
});

describe('the wallet', { ...NYALA_ONLY, concurrency: true }, () => {
  test('is started on demand, is private, and is needed on an ordinary chain with the development key', async (t) => {
    const { node } = await Client.producing(t);
    const shell = new Shell(t, [...OUR_CLEOS, '-u', node.url]);
    const create = `cleos create account eosio alice ${DEV_PUBLIC}`;
    await shell.expectFailure(`umask 0; ${create}`, /keosd launched\nError 3120006[^]*cleos wallet create/);
    await shell.expect('umask 0; cleos wallet create -f password');
    assert.deepEqual(['.', 'keosd.sock', 'default.wallet', '../password'].map((file) => modeOf(path.join(shell.wallets, file))), ['700', '600', '600', '600']);

    await shell.expectFailure('cleos wallet create -f password', /Wallet already exists/);
    const traced = await shell.expect(`cleos wallet lock; cleos --http-trace wallet unlock <password; cleos --http-trace wallet import ${DEV_KEY.toWif()}`, /imported/);
    assert.doesNotMatch(traced + await shell.expectFailure(`cleos wallet list ${DEV_KEY.toWif()}`, /not expected/), /5[HJK]\w{49}/);
    await shell.expect(create, /executed/);
    await shell.expectFailure(`${OUR_KEOSD.join(' ')}`, /another keosd uses/);
    await shell.expectFailure(`cleos wallet lock; ${create}`, /Locked wallet\nUnlock it with `cleos wallet unlock`/);
    await shell.expect('cleos wallet stop', /^OK\n$/);
    await until('the socket to go', () => !fs.existsSync(path.join(shell.wallets, 'keosd.sock')));
  });

  test('is started once by two clients at the same time, and says when a request is too large', async (t) => {
    const shell = new Shell(t, OUR_CLEOS);
    await Promise.all(['a', 'b'].map((name) => shell.expect(`cleos wallet create -n ${name} -f ${name}`)));
    await shell.expect('cleos wallet list', /"a \*",\s+"b \*"/);
    await shell.expectFailure('cleos wallet create -n c -f /dev/full', /empty and locked/);
    await shell.expect('cleos wallet list', /"c"/);
    await shell.expectFailure('cleos wallet create -n d -f "$UNSET"', /--file is empty/);
    shell.write('large.json', JSON.stringify({ actions: [{ account: 'a', name: 'b', data: '00'.repeat(2 << 20) }] }));
    await shell.expectFailure(`cleos sign large.json -c ${'ab'.repeat(32)} --public-key ${DEV_PUBLIC}`, /--max-body-size/);
  });

  test('loses no key when it is killed while it writes', async (t) => {
    const { dir } = await Node.create(t);
    const handedOut = [];
    let password;
    for (let round = 0; round < 3; round++) {
      const keosd = await startKeosd(t, OUR_KEOSD, dir);
      if (password) await keosd.post('/v1/wallet/unlock', ['a', password]);
      password ??= (await keosd.post('/v1/wallet/create', '"a"')).json;
      const kept = (await keosd.post('/v1/wallet/get_public_keys')).json;
      assert.deepEqual(handedOut.filter((key) => !kept.includes(key)), []);
      const writers = [1, 2, 3].map(async () => { for (;;) handedOut.push((await keosd.post('/v1/wallet/create_key', ['a', 'K1'])).json); });
      const ended = Promise.allSettled(writers);
      await until('some keys', () => handedOut.length > 20 * (round + 1));
      await keosd.stop('SIGKILL');
      await ended;
    }
  });

  test('refuses web pages, locks when idle, outlives its terminal, and stops on a signal', async (t) => {
    const keosd = await startKeosd(t, OUR_KEOSD, '.');
    const statusWith = async (headers) => (await once(http.request(`${keosd.url}/v1/wallet/list_wallets`, { headers, agent: false }).end(), 'response'))[0].resume().statusCode;
    assert.deepEqual([await statusWith({}), await statusWith({ Origin: 'http://page.example' }), await statusWith({ Host: 'page.example' })], [200, 400, 400]);
    await keosd.post('/v1/wallet/create', '"a"');
    await keosd.post('/v1/wallet/set_timeout', '1');
    keosd.process.kill('SIGHUP');
    await sleep(1100);
    assert.deepEqual((await keosd.post('/v1/wallet/list_wallets')).json, ['a']);
    assert.equal(await keosd.stop(), 0);
    assert.ok(!fs.existsSync(path.join(keosd.dir, 'keosd.sock')));
  });

  test('signs a node\'s blocks', async (t) => {
    const keosd = await startKeosd(t, OUR_KEOSD, '.');
    await keosd.post('/v1/wallet/create', '"a"');
    await keosd.post('/v1/wallet/import_key', ['a', DEV_KEY.toWif()]);
    const client = new Client(await Node.create(t));
    await client.node.start(['-e', '-p', 'eosio', '--keosd-provider-timeout', '-1', '--signature-provider', `${DEV_PUBLIC}=KEOSD:${keosd.walletUrl}/v1/wallet/sign_digest`]);
    await client.untilHead(3);
  });
});
