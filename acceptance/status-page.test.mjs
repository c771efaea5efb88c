// What a reader of the status page relies on: nothing moves under them, and no figure or message misleads.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openBrowser } from './lib/browser.mjs';
import { action, Client, FINALIZERS, keyOf, transfer } from './lib/client.mjs';
import { DevChain, example, needing } from './lib/dev.mjs';
import { Node, until } from './lib/node.mjs';
import { DPOS, genesisFlag, startAtTip } from './lib/p2p-chains.mjs';
import { freePort } from './lib/ports.mjs';

const USERS = Array.from({ length: 60 }, (_, i) => `user${'abcdefgh'[i >> 3]}${'abcdefgh'[i & 7]}`);

test('the status page\'s look-ups', needing('chromium'), async (t) => {
  const contracts = [example('notebook'), `counter=${example('notebook')}`].flatMap((each) => ['--contract', each]);
  const chain = await DevChain.start(t, [...contracts, '--manual', '--impersonate', '--accounts', ['alice', 'bob', ...USERS].join()]);
  const { page, faults, see, follow, search } = await openBrowser(t);
  const visit = (fragment) => page.goto(`${chain.node.url}/status#${fragment}`);
  const produce = (count = 1) => chain.call('dev/produce_blocks', { count });
  const commit = async (actions) => {
    const trace = await chain.push(actions, { keys: [] });
    await produce();
    return trace;
  };
  const noted = await commit(USERS.map((user, datum) => action('notebook', 'upsert', user, { user, datum, status: 0 })));
  await produce(1100);

  await t.test('/status/ serves the page too, and each view has its title', async () => {
    await page.goto(`${chain.node.url}/status/`);
    await see('#summary', 'Head block');
    assert.ok(await page.locator('#failover').isHidden());
    await search('alice');
    await see('#result h2', 'Account alice');
    assert.equal(await page.title(), 'Account alice · Nyala');
    await see('#result h3', 'Recent actions');
  });

  await t.test('a table is found behind the contract\'s other tables, and a symbol scope is a symbol', async () => {
    await commit(action('eosio.token', 'create', 'eosio.token', { issuer: 'eosio', maximum_supply: '1.0000 AAAAAAZ' }));
    await visit('scopes/eosio.token/stat');
    await see('#result tbody tr', /^SYS\s*1$/);
    await follow('AAAAAAZ');
    await see('#result td', '1.0000 AAAAAAZ');
    await visit('scopes/eosio.token/accounts');
    await follow('More');
    await follow('More');
    await see('#result td', USERS.at(-1));
  });

  await t.test('rows are counted without their secondary entries', async () => {
    await visit('scopes/notebook/notes');
    await see('#result tbody tr', /^notebook\s*60$/);
  });

  await t.test('a multisig permission shows its threshold, weights and waits', async () => {
    const key = String(keyOf('treasurer').toPublic());
    const auth = {
      threshold: 5, keys: [{ key, weight: 3 }], accounts: [{ permission: { actor: 'bob', permission: 'active' }, weight: 2 }], waits: [{ wait_sec: 7200, weight: 1 }] };
    await commit(action('eosio', 'updateauth', 'alice', { account: 'alice', permission: 'treasury', parent: 'active', auth }));
    await visit('account/alice');
    await see('#result tr', /treasury\s*active\s*5\s*\+3 \w+\s*\+2 bob@active\s*\+1 wait 2 h/);
  });

  await t.test('a search reads what people type, or says what is wrong', async () => {
    const otherDigit = noted.id.endsWith('0') ? '1' : '0';
    for (const [query, answer] of [
      ['1,095', 'Block 1,095'],
      [noted.id.slice(0, 8), `Transaction ${noted.id.slice(0, 8)}`],
      [` ${noted.id.slice(0, 63)}${otherDigit} `, 'No block here holds a transaction with this id; one that is pending will appear. This node has no block with this id.'],
      [`${noted.id}0`, 'An id has 64 digits, and this has 65.'],
      [`${noted.id.slice(0, 9)}o${noted.id.slice(10)}`, 'character 10 is "o"'],
      ['4294967375', 'There is no such block'],
      ['Bob', 'Account bob'],
      ['nobody', 'There is no account nobody.'],
    ]) {
      await search(query);
      await see('#result', answer);
    }
  });

  await t.test('blocks link to the next one, and to no block 0', async () => {
    await visit('block/1');
    await see('#result dl', /Previous\s*none/);
    await follow('2');
    await see('#result h2', 'Block 2');
  });

  await t.test('a pending transaction appears once it is in a block, with its return value', async () => {
    const { id } = await chain.push(action('notebook', 'now', 'alice', {}));
    await visit(`transaction/${id}`);
    await see('#result h2', 'Not found');
    await produce();
    await see('#result pre', /returns \d{4}-\d\d-\d\dT/);
  });

  await t.test('an account shows its tokens, and pages through its actions', async () => {
    await commit(Array.from({ length: 12 }, (_, i) => transfer(USERS[0], USERS[1], '0.0001 SYS', `<b>payment ${i}</b>`)));
    await visit(`account/${USERS[1]}`);
    await see('#result tr', /\.0012 SYS\s*eosio\.token$/);
    await see('#result td', '<b>payment 11</b>');
    await follow('Older');
    await see('#result h2', `Actions of ${USERS[1]}`);
    await see('#result tbody tr:first-child', '<b>payment 1</b>');
  });

  await t.test('a table is shown at a past block, or the blocks that are kept are named', async () => {
    const showAt = async (block) => {
      await page.getByLabel('At block').fill(String(block));
      await page.keyboard.press('Enter');
      await see('#result h2', block ? `at block ${block.toLocaleString('en-US')}` : /^((?!at block).)*$/);
    };
    const before = await chain.balance(USERS[2]);
    const paid = await commit(transfer(USERS[2], USERS[3]));
    await visit(`rows/eosio.token/accounts/${USERS[2]}`);
    await showAt(paid.block_num - 1);
    await see('#result td', before);
    await showAt(999999);
    await see('#result .bad', /keeps the state of blocks 1 to \d+/);
    await showAt('');
    await see('#result td', await chain.balance(USERS[2]));

    await visit('scopes/notebook/notes');
    await see('#result h2', 'notes');
    await showAt(noted.block_num - 1);
    await see('#result', 'This table has no rows.');
    await showAt(noted.block_num);
    await see('#result tbody tr', /^notebook\s*60$/);
  });

  await t.test('values stay whole on a narrow screen', async () => {
    const paid = await commit(transfer('alice', 'bob', '1234.5678 SYS'));
    await page.setViewportSize({ width: 390, height: 800 });
    for (const [fragment, title] of [['account/alice', 'Account'], [`transaction/${paid.id}`, 'Transaction'], ['rows/eosio.token/stat/SYS', 'Table']]) {
      await visit(fragment);
      await see('#result h2', title);
      const broken = await page.locator('#result :is(td, dd, pre), #summary dd').evaluateAll((cells) => cells.flatMap((cell) => {
        const walker = cell.ownerDocument.createTreeWalker(cell, globalThis.NodeFilter.SHOW_TEXT);
        const texts = [];
        while (walker.nextNode()) {
          const range = cell.ownerDocument.createRange();
          range.selectNode(walker.currentNode);
          if (new Set([...range.getClientRects()].map((line) => line.top)).size > 1) texts.push(walker.currentNode.data);
        }
        return texts;
      }));
      assert.deepEqual(broken, []);
      assert.ok(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'));
    }
  });

  assert.deepEqual(faults, []);
});

test('the status page\'s figures', needing('chromium'), async (t) => {
  const args = ['--status-page', '--production-pause-vote-timeout-ms', '0'];
  const chain = await Client.producing(t, args);
  const { node } = chain;
  const { page, faults, see, search } = await openBrowser(t);
  const headLink = page.locator('#summary a').first();
  const healthOf = async (check) => (await node.post(`/v1/node/health${check}`)).status;
  const untilRefreshed = async () => {
    for (let i = 0; i < 2; i++) await page.waitForResponse(/node\/status$/);
  };
  const booted = chain.boot().then(() => chain.toSavanna());
  await page.goto(`${node.url}/status`);

  await t.test('focus, a selection and a pressed link outlast refreshes', async () => {
    await headLink.waitFor();
    await page.getByRole('button').focus();
    await page.keyboard.press('Tab');
    const focused = await headLink.textContent();
    await untilRefreshed();
    assert.equal(await page.evaluate('document.activeElement.textContent'), focused);

    await page.locator('#summary dd').nth(3).click({ clickCount: 3 });
    const selected = await page.evaluate('String(getSelection())');
    assert.match(selected, /UTC/);
    await untilRefreshed();
    assert.equal(await page.evaluate('String(getSelection())'), selected);
    assert.notEqual(await headLink.textContent(), focused);

    await headLink.hover();
    await page.mouse.down();
    const pressed = await headLink.textContent();
    await untilRefreshed();
    await page.mouse.up();
    await see('#result h2', new RegExp(`^Block ${pressed}$`));
  });

  await t.test('a stall of finality is a warning, and fails only the last health check', async () => {
    await booted;
    await see('#state', 'Healthy');
    assert.equal(await healthOf('/finalizing'), 200);
    await chain.setFinalizers([FINALIZERS[1]]);
    await see('#state.bad', 'Finality stalled');
    await see('#warning', /The last \d+ blocks are not final/);
    assert.deepEqual([await healthOf('/live'), await healthOf(''), await healthOf('/finalizing')], [200, 200, 503]);
  });

  await t.test('a stopped node is named as the cause, its figures are stale, and both recover', async () => {
    await node.stop();
    await see('#warning', /The node does not answer\. The figures below are from/);
    assert.equal(await page.locator('#summary').evaluate((figures) => globalThis.getComputedStyle(figures).opacity), '0.5');
    await search('eosio');
    await see('#result', /The look-up failed\s*The node does not answer/);
    await node.start(args);
    await see('#result h2', 'Account eosio');
    await page.locator('body:not(.stale)').waitFor();
  });

  await t.test('a sync shows its progress and the time left', async () => {
    const bytesPerSecond = Math.floor(Buffer.concat(DPOS.trunk.map(({ bytes }) => bytes)).length / 20);
    const source = `127.0.0.1:${await freePort()}`;
    await startAtTip(t, DPOS, ['--p2p-listen-endpoint', `${source}:${bytesPerSecond}B/s`]);
    const follower = await Node.create(t);
    await follower.start([...genesisFlag(follower, DPOS), '--status-page', '--p2p-peer-address', source]);
    await page.goto(`${follower.url}/status`);
    await see('#state', 'Syncing');
    await see('#summary', new RegExp(`Sync to ${DPOS.tip.num}\\s*[1-9][\\d.]*%\\s*Time left\\s*about \\d`));
    await see('figure', /Left to sync\s*[1-9]/);
    await until('the follower to be live, and not in sync', async () =>
      (await follower.post('/v1/node/health/live')).status === 200 && (await follower.post('/v1/node/health')).status === 503);
  });

  assert.deepEqual(faults, []);
});
