// Our cleos and keosd beside Spring's, which CLEOS and KEOSD name; with NODEOS, against that node too.
// Without them, ours is compared with a record of Spring's, which NYALA_UPDATE_DOCS=1 makes afresh.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import { PrivateKey } from '@wharfkit/antelope';
import { furnishedChain, KEY, TRANSACTION } from './lib/cleos-chain.mjs';
import { OUR_CLEOS, OUR_KEOSD, Shell, startKeosd } from './lib/cleos.mjs';
import { DEV_KEY, keyOf } from './lib/client.mjs';
import { IS_NODEOS, Node, NYALA_ONLY, PROJECT } from './lib/node.mjs';

const { CLEOS, KEOSD, NODEOS } = process.env;
const SIDE_BY_SIDE = { skip: (IS_NODEOS || !CLEOS || !KEOSD) && 'set CLEOS and KEOSD to run this' };
const RECORD = path.join(import.meta.dirname, 'data/cleos-recorded.json.gz');
const LINES = fs.readFileSync(path.join(import.meta.dirname, 'data/cleos-commands.txt'), 'utf8').split('\n').filter((line) => /^[^#]/.test(line));
const VARIABLES = { KEY, SECRET: DEV_KEY.toWif(), CHAIN: 'ab'.repeat(32), LEVEL: '{"actor":"bob","permission":"active"}' };

/** What differs from one run to the next. */
const steady = (text) => text
  .replace(/("(?:expiration|ref_block_\w+|(?:transaction_|trx_)?id|\w*block_(?:num|id|time)|(?:head|irreversible|earliest_tracked_block)_\w+|elapsed|\w+_sequence|act_digest|cpu_usage_us|\w*block_(?:cpu|net)_limit|last_usage_update_time|(?:current_)?used|timestamp)": )[^,\n]+/g, '$1_')
  .replace(/("auth_sequence": )[^]*?\]\s+\]/g, '$1_')
  .replace(/("name": "nonce",[^}]*?"data": ).*(,\s+"hex_data": .*)?/g, '$1_').replace(/(eosio.null::nonce +).*/g, '$1_')
  .replace(/("packed_trx": ")\w{20}/, '$1').replace(/SIG_K1_\w+/g, 'SIG')
  .replace(/^(created: | +used: ).*/gm, '$1_')
  .replace(/("stack": )[^]*?\n {4}\}/, '$1_').replace(/("except": \{[^}]*?"message": ).*/g, '$1_');

/** The exit status, the output, and those lines of the error stream that scripts look for. */
function outcome({ status, stdout, stderr }) {
  const remarks = stderr.match(/Error (?!3200005)\d{7}|^(executed|failed) transaction|(\d+|<unknown>) bytes(?= )| elapsed |\d{7} \w+(?=: )|^Skipping.*|Failed http request to \w+|warning: transaction.*/gm);
  return { status, stdout: steady(stdout), remarks: [...new Set(remarks)] };
}

/** Gives a shell for each cleos, with one wallet and the files that the commands name. */
async function shellsOn(t, node, programs) {
  const keosd = await startKeosd(t, OUR_KEOSD, 'wallets');
  await keosd.post('/v1/wallet/create', '"default"');
  await keosd.post('/v1/wallet/import_key', ['default', VARIABLES.SECRET]);
  const exploded = { ...TRANSACTION, actions: [{ ...TRANSACTION.actions[0], data: { from: 'alice', to: 'bob', quantity: '1.0000 SYS', memo: '' } }] };
  return Promise.all(programs.map(async (program) => {
    const shell = new Shell(t, [...program, '--no-auto-keosd', '-u', node.url, '--wallet-url', keosd.walletUrl]);
    shell.write('trx.json', JSON.stringify(TRANSACTION));
    shell.write('exploded.json', JSON.stringify(exploded));
    shell.write('hello.wasm', fs.readFileSync(path.join(PROJECT, 'contracts/tutorial_hello.wasm')));
    shell.write('token.abi', fs.readFileSync(path.join(PROJECT, 'contracts/token.abi')));
    await shell.expect('cleos convert pack_transaction trx.json >packed.json');
    return shell;
  }));
}

const outcomeOf = async (shell, line) => outcome(await shell.run(line.replace(/^\+ /, ''), { env: VARIABLES }));

/** We may number an error that Spring's cleos does not. */
async function assertAlike(shell, line, expected) {
  const actual = await outcomeOf(shell, line);
  assert.deepEqual(expected.status === 1 && expected.remarks.length === 0 ? { ...actual, remarks: [] } : actual, expected);
}

test('the commands print what Spring\'s cleos was seen to', NYALA_ONLY, async (t) => {
  const recorded = JSON.parse(gunzipSync(fs.readFileSync(RECORD)));
  const [ours] = await shellsOn(t, (await furnishedChain(t)).node, [OUR_CLEOS]);
  for (const line of LINES.filter((each) => !each.startsWith('+'))) await t.test(line, () => assertAlike(ours, line, recorded[line]));
});

for (const [name, command] of [['Nyala'], ['nodeos', NODEOS]]) {
  test(`every command beside Spring's cleos, against ${name}`, { skip: SIDE_BY_SIDE.skip || (name === 'nodeos' && !NODEOS && 'set NODEOS to run this') }, async (t) => {
    const [theirs, ours] = await shellsOn(t, (await furnishedChain(t, command)).node, [[CLEOS], OUR_CLEOS]);
    const record = {};
    for (const line of LINES.filter((each) => each.match(process.env.COMMANDS ?? ''))) {
      await t.test(line, async () => {
        const expected = await outcomeOf(theirs, line);
        if (!line.startsWith('+')) record[line] = expected;
        await assertAlike(ours, line, expected);
      });
    }
    if (command && process.env.NYALA_UPDATE_DOCS) fs.writeFileSync(RECORD, gzipSync(JSON.stringify(record)));
  });
}

describe('wallets', SIDE_BY_SIDE, () => {
  const [k1, r1] = [keyOf('one'), new PrivateKey('R1', keyOf('two').data)];
  const env = { ...VARIABLES, K1: k1.toWif(), R1: String(r1), K1_PUBLIC: k1.toPublic().toLegacyString(), R1_PUBLIC: String(r1.toPublic()) };
  const script = `
    cleos wallet keys
    cleos wallet create -f password && wc -c <password
    cleos wallet create --to-console
    cleos wallet create -n a/b --to-console
    cleos wallet create -n second --to-console | cut -c 1-4
    cleos wallet import --private-key $K1
    echo $R1 | cleos wallet import
    cleos wallet import --private-key $K1
    cleos wallet import --private-key nothing
    cleos wallet import -n nothing --private-key $SECRET
    cleos wallet import --private-key $SECRET && cleos wallet remove_key $KEY --password $(cat password)
    cleos wallet remove_key $KEY <password
    cleos wallet keys
    cleos wallet private_keys <password
    cleos wallet private_keys --password wrong
    cleos sign {} -c $CHAIN --public-key $K1_PUBLIC | cksum
    cleos validate signatures "$(cleos sign {} -c $CHAIN --public-key $R1_PUBLIC)" -c $CHAIN
    cleos sign {} -c $CHAIN --public-key $KEY
    cleos wallet create_key -n second r1 | cut -c 1-54
    cleos wallet create_key -n second WA
    cleos wallet unlock <password
    cleos wallet lock && cleos wallet list
    cleos wallet create_key
    cleos wallet lock_all && cleos wallet keys
    cleos wallet unlock --password wrong
    cleos wallet open -n nothing
    cleos wallet open && cleos wallet unlock <password
    cleos create key --r1 -f pair && cut -c 1-18 pair`.trim().split(/\n\s*/);

  /** Runs the script, and then has the other kind of keosd open the file. */
  async function transcript(t, cleos, keosd, otherKeosd) {
    const { dir } = await Node.create(t);
    const first = await startKeosd(t, keosd, dir);
    const shell = new Shell(t, [...cleos, '--no-auto-keosd', '--wallet-url', first.walletUrl]);
    const outcomes = [];
    for (const line of script) {
      const result = await shell.run(line, { env });
      outcomes.push({ line, ...outcome(result), title: result.stderr.match(/Error 312\d{4}: [\w ]+/)?.[0] });
    }
    assert.equal(await first.stop(), 0);
    const second = await startKeosd(t, otherKeosd, dir);
    const credentials = ['default', fs.readFileSync(path.join(shell.home, 'password'), 'utf8')];
    await second.post('/v1/wallet/unlock', credentials);
    assert.deepEqual((await second.post('/v1/wallet/list_keys', credentials)).json, [[env.K1_PUBLIC, env.K1], [env.R1_PUBLIC, env.R1]]);
    return outcomes;
  }

  test('each client works alike with each keosd, and each keosd opens the other\'s files', async (t) => {
    const expected = await transcript(t, [CLEOS], [KEOSD], OUR_KEOSD);
    assert.deepEqual(await transcript(t, [CLEOS], OUR_KEOSD, [KEOSD]), expected);
    assert.deepEqual(await transcript(t, OUR_CLEOS, [KEOSD], OUR_KEOSD), expected);
    assert.deepEqual(await transcript(t, OUR_CLEOS, OUR_KEOSD, [KEOSD]), expected);
  });
});
