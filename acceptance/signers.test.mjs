// Block keys that are kept outside the node: in a SoftHSM token, and in the keosd at the path KEOSD.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createECDH, createPrivateKey } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Client, DEV_KEY } from './lib/client.mjs';
import { execute, needing } from './lib/dev.mjs';
import { Node, until } from './lib/node.mjs';
import { freePort } from './lib/ports.mjs';

const MODULE = ['/usr/lib', '/usr/local/lib', '/opt/homebrew/lib'].map((folder) => `${folder}/softhsm/libsofthsm2.so`).find(fs.existsSync);
const PIN = 'pin-7f3a9c';
const PUBLIC = DEV_KEY.toPublic().toLegacyString();

/** The development key, as softhsm2-util imports it. */
function developmentPem() {
  const secret = Buffer.from(DEV_KEY.data.array);
  const pair = createECDH('secp256k1');
  pair.setPrivateKey(secret);
  const [x, y, d] = [pair.getPublicKey().subarray(1, 33), pair.getPublicKey().subarray(33), secret].map((bytes) => bytes.toString('base64url'));
  return createPrivateKey({ format: 'jwk', key: { kty: 'EC', crv: 'secp256k1', x, y, d } }).export({ type: 'pkcs8', format: 'pem' });
}

const untilLogged = (node, pattern) => until(`${pattern} in the log`, () => pattern.test(node.output));

test('a PKCS#11 token', needing('softhsm2-util'), async (t) => {
  const node = await Node.create(t);
  const client = new Client(node);
  const [settings, pem, pinFile] = ['softhsm.conf', 'key.pem', 'pin'].map((name) => path.join(node.configDir, name));
  const settingsText = `directories.tokendir = ${fs.mkdtempSync(path.join(node.dir, 'tokens-'))}\n`;
  const uri = `pkcs11:token=my%20token;object=blocks?module-path=${MODULE}&pin-source=${pinFile}`;
  const start = () => node.start(['-e', '-p', 'eosio', '--signature-provider', `${PUBLIC}=${uri}`, '--pkcs11-provider-timeout', '1000']);
  process.env.SOFTHSM2_CONF = settings;
  fs.writeFileSync(settings, settingsText);
  fs.writeFileSync(pem, developmentPem());
  fs.writeFileSync(pinFile, `${PIN}\r\n`);
  await execute('softhsm2-util', ['--init-token', '--free', '--label', 'my token', '--pin', PIN, '--so-pin', PIN]);
  await execute('softhsm2-util', ['--import', pem, '--token', 'my token', '--label', 'blocks', '--id', '01', '--pin', PIN]);

  await t.test('nyala keys tells its public key', async () => {
    assert.equal((await execute(process.env.NODE_COMMAND, ['keys', 'pkcs11', uri])).stdout, `Public key: ${PUBLIC}\n`);
  });

  await t.test('while it hangs the node answers, and afterwards each block is signed', async () => {
    // SoftHSM reads its settings when it starts, and so hangs on a pipe until that is written to.
    fs.rmSync(settings);
    await execute('mkfifo', [settings]);
    await start();
    await untilLogged(node, /did not answer within pkcs11-provider-timeout/);
    assert.equal(await client.head(), 1);
    await fs.promises.writeFile(settings, settingsText);
    // Half of the token's signatures are not canonical, so some of these took a second try.
    await client.untilHead(12);
    assert.equal(await node.stop(), 0);
    assert.doesNotMatch(node.output, /canonical/);
    assert.ok(!node.output.includes(PIN));
    fs.rmSync(settings);
    fs.writeFileSync(settings, settingsText);
  });

  await t.test('a wrong PIN is named as the cause, and not shown', async () => {
    fs.writeFileSync(pinFile, 'wrong-4d1e');
    await start();
    await untilLogged(node, /Could not produce the block .* refused the PIN/);
    assert.equal(await node.stop(), 0);
    assert.ok(!node.output.includes('wrong-4d1e'));
  });
});

test('keosd', { skip: !process.env.KEOSD && 'set KEOSD to the path of keosd to run this' }, async (t) => {
  const node = await Node.create(t);
  const client = new Client(node);
  const [socket, address] = [path.join(node.dir, 'keosd.sock'), `127.0.0.1:${await freePort()}`];
  const folders = ['--data-dir', '--config-dir', '--wallet-dir'].flatMap((flag) => [flag, node.dir]);
  const keosd = spawn(process.env.KEOSD, [...folders, '--unix-socket-path', socket, '--http-server-address', address], { stdio: 'ignore' });
  t.after(() => keosd.kill('SIGKILL'));
  const wallet = async (route, body) => (await fetch(`http://${address}/v1/wallet/${route}`, { method: 'POST', body: JSON.stringify(body) })).json();
  const password = await until('keosd', () => wallet('create', 'default').catch(() => undefined));
  await wallet('import_key', ['default', DEV_KEY.toWif()]);

  for (const base of [`http://${address}`, `unix://${socket}`]) {
    await t.test(`signs over ${base.slice(0, 4)}, and costs only blocks while it is locked or frozen`, async () => {
      await node.start(['-e', '-p', 'eosio', '--signature-provider', `${PUBLIC}=KEOSD:${base}/v1/wallet/sign_digest`, '--keosd-provider-timeout', '500']);
      await client.blocks(2);
      for (const [strike, undo] of [
        [() => wallet('lock', 'default'), () => wallet('unlock', ['default', password])],
        [() => keosd.kill('SIGSTOP'), () => keosd.kill('SIGCONT')],
      ]) {
        await strike();
        node.output = '';
        await untilLogged(node, /keosd gave no signature/);
        await node.info();
        await undo();
        await client.blocks(2);
      }
      assert.equal(await node.stop(), 0);
    });
  }
});
