// The status page in headless Chromium. SCREENSHOTS names a folder for pictures of it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Name, Serializer } from '@wharfkit/antelope';
import { openBrowser } from './lib/browser.mjs';
import { action, transfer } from './lib/client.mjs';
import { DevChain, example, needing } from './lib/dev.mjs';
import { step, steps } from './lib/key-value.mjs';
import { Node, PROJECT, until } from './lib/node.mjs';

const MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>';

test('the status page', needing('chromium'), async (t) => {
  const follower = await Node.create(t);
  const p2p = `127.0.0.1:${(await Node.create(t)).p2pPort}`;
  for (const kind of ['wasm', 'abi']) fs.copyFileSync(path.join(PROJECT, `contracts/key_value.${kind}`), path.join(follower.dir, `store.${kind}`));
  const contracts = [example('notebook'), `counter=${example('notebook')}`, `store=${follower.dir}`].flatMap((each) => ['--contract', each]);
  const chain = await DevChain.start(t, [...contracts, '--accounts', 'alice,bob,carol,dave,12345', '--p2p-listen-endpoint', p2p]);
  follower.launch(['--offer-key-value-tables', '--p2p-peer-address', p2p, '--agent-name', MARKUP, '--status-page', '--trace-no-abis'], ['chain_api', 'trace_api']);
  const { browser, page, faults, see, follow, search } = await openBrowser(t);
  const origins = new Set();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  const picture = (name) => process.env.SCREENSHOTS && page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });

  await page.goto(`${chain.node.url}/status`);
  const trace = await chain.commit([action('notebook', 'upsert', 'alice', { user: 'alice', datum: 42, status: 0 }), transfer('alice', 'bob', '1.0000 SYS', MARKUP)]);

  await t.test('follows the head, finality, votes, transactions and peers', async () => {
    await see('#state', 'Healthy');
    await see('#finalizers tr', /eosio\s*strong/);
    await see('figure', /Finalizer votes\s*100%/);
    await see('figure', /Finality lag\s*2 blocks/);
    await see('#transactions tr', 'notebook::upsert');
    await see('#peers tr', MARKUP);
    const line = page.locator('polyline').first();
    await page.locator(`polyline:not([points="${await line.getAttribute('points')}"])`).and(line).waitFor({ state: 'attached' });
    await picture('overview');
  });

  await t.test('another site\'s page uses the chain, and steers nothing by script or by image', async () => {
    const foreign = await browser.newPage();
    await until('the other site', () => foreign.goto(`${follower.url}/v1/node/health`).catch(() => false));
    const reached = await foreign.evaluate(async (url) => {
      const image = Object.assign(new globalThis.Image(), { src: `${url}/v1/producer/pause` });
      await image.decode().catch(() => {});
      await fetch(`${url}/v1/producer/pause`, { method: 'POST', mode: 'no-cors' });
      const routes = ['chain/get_info', 'producer/paused', 'net/connections', 'dev/save', 'node/status'];
      return Promise.all(routes.map((route) => fetch(`${url}/v1/${route}`, { method: 'POST' }).then(({ ok }) => ok, () => false)));
    }, chain.node.url);
    assert.deepEqual(reached, [true, false, false, false, false]);
    assert.equal(await chain.call('producer/paused'), false);
    await foreign.close();
  });

  await t.test('shows a block, and its transaction as a tree', async () => {
    await search(String(trace.block_num));
    await see('#result td', 'notebook::upsert, eosio.token::transfer');
    await picture('block');
    await follow(trace.id.slice(0, 8));
    await see('#result .tree .tree .tree li', 'notifies alice');
    await see('#result .console', 'noted for alice');
    await picture('transaction');
  });

  await t.test('keeps chain data as text', async () => {
    await see('#result pre', '<b>bold</b>');
    await search(MARKUP);
    await see('#result', 'Not found');
    assert.equal(await page.locator('img, b').count(), 0);
  });

  await t.test('shows a key-value table, and a scope whose name is digits', async () => {
    const key = ['cities', 'id', 'oslo'].map((name) => Buffer.from(Serializer.encode({ object: Name.from(name) }).array).reverse().toString('hex')).join('');
    const { abi } = await chain.call('chain/get_abi', { account_name: 'store' });
    const value = Serializer.encode({ abi, type: 'city', object: { id: 'oslo', title: 'Christiania', height: 23 } }).hexString;
    await chain.push(steps([step('set', { key: `01${key}`, value })]));
    await search('store');
    await follow('cities');
    await see('#result tbody tr', /oslo\s*Christiania\s*23/);
    await page.goto(`${chain.node.url}/status#rows/eosio.token/accounts/12345`);
    await see('#result td', '1000000.0000 SYS');
  });

  await t.test('goes from an account to its rows', async () => {
    await search('notebook');
    await see('#result td', 'notebook@eosio.code');
    await picture('account');
    await follow('notes');
    await see('#result th', 'Scope');
    await page.locator('#result td a').click();
    await see('#result tbody tr', /alice\s*42/);
    await page.goto(`${chain.node.url}/status#scopes/eosio.token/stat`);
    await page.locator('#result td a').click();
    await see('#result td', '5000000.0000 SYS');
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.setViewportSize({ width: 400, height: 800 });
    await picture('narrow');
    assert.ok(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'));
  });

  await t.test('works on an ordinary node, and says when that lags or is gone', async () => {
    await page.goto(`${follower.url}/status`);
    await see('#transactions tr', 'notebook::upsert');
    await search(trace.id);
    await see('#result li', 'counter::count');
    await chain.node.stop();
    await see('#state', 'Lagging');
    await follower.stop();
    await see('#warning', 'does not answer');
  });

  assert.deepEqual(faults, []);
  assert.deepEqual([...origins], [chain.node.url, follower.url]);
});
