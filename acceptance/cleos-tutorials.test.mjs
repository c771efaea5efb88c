// The commands of three Antelope documents, as they are written there. `cleos` is given only the node's port.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { abiOf, AUTHORITY_TYPES, OUR_CLEOS, Shell } from './lib/cleos.mjs';
import { DevChain, startAsWritten, TIC_TAC_TOE_FLAGS } from './lib/dev.mjs';
import { NYALA_ONLY, PROJECT, until } from './lib/node.mjs';

const EXECUTED = /^executed transaction: \w{64}/m;
const HELLO_ABI = JSON.stringify(abiOf('hi user:name \n test usera:name userb:name'));
const contract = (file) => fs.readFileSync(path.join(PROJECT, 'contracts', file));

const shellWithNode = async (t, flags) => new Shell(t, [...OUR_CLEOS, '-u', (await startAsWritten(t, flags)).url]);

/** History has a transaction only once a block has. */
const eventually = (shell, line, pattern) => until(line, async () => pattern.test((await shell.run(line)).stdout));

describe('the documents', { ...NYALA_ONLY, concurrency: true }, () => {
  test('getting started', async (t) => {
    const shell = await shellWithNode(t, '-e -p eosio --plugin eosio::wallet_api_plugin --plugin eosio::chain_api_plugin --plugin eosio::account_history_api_plugin');
    shell.write('build/contracts/eosio.bios/eosio.bios.wasm', contract('bios0.wasm'));
    shell.write('build/contracts/eosio.bios/eosio.bios.abi', contract('dev/bios.abi'));
    shell.write('build/contracts/eosio.token/eosio.token.wasm', contract('tutorial_token.wasm'));
    shell.write('build/contracts/eosio.token/eosio.token.abi', contract('token.abi'));
    shell.write('hello/hello.wasm', contract('tutorial_hello.wasm'));
    shell.write('hello/hello.abi', HELLO_ABI);
    const key = 'EOS5zgUiXJxDNvP8HJRrzXdSEdnL3S4MW8c86257HAMyqmmz2dGsZ';
    const createAccount = (name) => shell.expect(`cleos create account eosio ${name} ${key} ${key}`, /# +eosio <= eosio::newaccount/);

    const [password] = (await shell.expect('cleos wallet create', /Creating wallet: default/)).match(/PW5\w+/);
    await shell.expect('cleos wallet lock', /Locked: default/);
    await shell.expect(`cleos wallet unlock --password ${password}`, /Unlocked: default/);
    await shell.expect('cleos wallet lock');
    await shell.expect('cleos wallet unlock', /password: Unlocked: default/, { input: `${password}\n` });
    await shell.expect('cleos wallet import 5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3', /imported private key for: EOS6MRy/);
    await shell.expect('cleos set contract eosio build/contracts/eosio.bios -p eosio', /eosio::setcode[^]*eosio::setabi/);
    await shell.expect('cleos create key', /^Private key: 5\w{50}\nPublic key: EOS\w{50}\n$/);
    await shell.expect('cleos wallet import 5JxykKNaPZjhBETmfip8aDuP3UaZrCNBBznx17qFo4Sbyk7pE9Q', new RegExp(key));
    await createAccount('user');
    await createAccount('tester');
    await eventually(shell, `cleos get accounts ${key}`, /"account_names": \[\s+"tester",\s+"user"/);
    await createAccount('eosio.token');
    await shell.expect('cleos set contract eosio.token build/contracts/eosio.token -p eosio.token', EXECUTED);
    await shell.expect('cleos push action eosio.token create \'[ "eosio", "1000000000.0000 EOS", 0, 0, 0]\' -p eosio.token', EXECUTED);
    await shell.expect('cleos push action eosio.token issue \'[ "user", "100.0000 EOS", "memo" ]\' -p eosio', EXECUTED);
    await shell.expect('cleos push action eosio.token issue \'["user", "100.0000 EOS", "memo"]\' -p eosio -d -j', /"data": "00000000007015d640420f[^]*"SIG_K1_/);
    await shell.expect('cleos push action eosio.token transfer \'[ "user", "tester", "25.0000 EOS", "m" ]\' -p user', /# +tester <= eosio.token::transfer/);
    for (const name of ['exchange', 'eosio.msig', 'hello.code']) await createAccount(name);
    await shell.expect('cleos set contract hello.code ../hello -p hello.code', EXECUTED, { cwd: 'hello' });
    await shell.expect('cleos push action hello.code hi \'["user"]\' -p user', /hello.code::hi +\{"user":"user"\}/);
    await shell.expect('cleos push action hello.code hi \'["tester"]\' -p tester', /hello.code::hi +\{"user":"tester"\}/);
  });

  test('tic-tac-toe', async (t) => {
    const shell = await shellWithNode(t, TIC_TAC_TOE_FLAGS);
    for (const file of ['tictactoe.wasm', 'tictactoe.abi']) shell.write(file, contract(`examples/tictactoe/${file}`));
    const games = async () => JSON.parse(await shell.expect('cleos get table tictactoe host games')).rows;

    await shell.expect('cleos wallet create --name local --to-console', /"PW5\w+"/);
    await shell.expect('cleos wallet list', /"local \*"/);
    await shell.expect('cleos wallet import --name local', /EOS6MRy/, { input: '5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3\n' });
    for (const account of ['host', 'challenger', 'tictactoe']) {
      const [, privateKey, publicKey] = (await shell.expect('cleos create key --to-console')).match(/Private key: (\w+)\nPublic key: (\w+)/);
      await shell.expect(`cleos create account eosio ${account} ${publicKey}`, EXECUTED);
      await shell.expect(`cleos wallet import --name local --private-key ${privateKey}`, new RegExp(publicKey));
    }
    await shell.expect('cleos set contract tictactoe ./ tictactoe.wasm tictactoe.abi -p tictactoe@active', EXECUTED);
    await shell.expect('cleos push action tictactoe create \'{"challenger":"challenger", "host":"host"}\' --permission host@active');
    await shell.expect('cleos push action tictactoe move \'{"challenger":"challenger", "host":"host", "by":"host", "row":0, "column":1}\' --permission host@active');
    await shell.expect('cleos push action tictactoe move \'{"challenger":"challenger", "host":"host", "by":"challenger", "row":1, "column":1}\' --permission challenger@active');
    assert.deepEqual((await games())[0].board, [0, 1, 0, 0, 2, 0, 0, 0, 0]);
    await shell.expect('cleos push action tictactoe restart \'{"challenger":"challenger", "host":"host", "by":"host"}\' --permission host@active');
    assert.deepEqual((await games())[0].board, Array(9).fill(0));
    await shell.expect('cleos push action tictactoe close \'{"challenger":"challenger", "host":"host"}\' --permission host@active');
    assert.deepEqual(await games(), []);
  });

  test('cleos usage', async (t) => {
    const chain = await DevChain.start(t, ['--instant', '--accounts', 'alice,ultra.eosio,account1,anotheracc1,someaccount,contractacct,acc1,hello,chess']);
    const shell = new Shell(t, [...OUR_CLEOS, '-u', chain.node.url]);
    const [privateKey, publicKey] = [chain.keyOf('alice'), chain.keyOf('alice').toPublic().toLegacyString()];
    shell.write('contractA/contractA.wasm', contract('tutorial_hello.wasm'));
    shell.write('contractA/contractA.abi', HELLO_ABI);
    // The document is about Ultra's chain. These stand in for the parts of it that the commands touch.
    shell.write('system.abi', JSON.stringify(abiOf(`${AUTHORITY_TYPES}
      newnonebact creator:name owner:an_authority active:an_authority max_payment:asset
      linkauth account:name code:name type:name requirement:name`, { global: 'key_weight' })));
    shell.write('chess.abi', JSON.stringify(abiOf('move to:string', { turns: 'move', games: 'move' })));
    await shell.expect(`set -e; cleos set code eosio --clear; cleos set abi eosio system.abi; cleos set abi chess chess.abi; cleos set contract hello contractA
      cleos set account permission someaccount somepermissi ${publicKey}; cleos create account ultra.eosio accountname ${publicKey}
      cleos push action eosio.token create '[acc1, "9.00000000 UOS"]' -p eosio.token; cleos push action eosio.token issue '[acc1, "9.00000000 UOS", ""]' -p acc1`);

    for (const command of ['', 'wallet', 'wallet create', 'get', 'get table']) await shell.expect(`cleos ${command} --help`, new RegExp(`Usage: cleos ${command}`));
    const [password] = (await shell.expect('cleos wallet create --to-console', /Creating wallet: default/)).match(/PW5\w+/);
    await shell.expect('cleos wallet create --name=CustomName --to-console', /Creating wallet: CustomName/);
    await shell.expect('cleos wallet lock && cleos wallet unlock', /Unlocked: default/, { input: `${password}\n` });
    await shell.expect('cleos wallet import', new RegExp(publicKey), { input: `${privateKey.toWif()}\n` });
    await shell.expect(`cleos wallet import --private-key ${chain.keyOf('acc1').toWif()}`, /imported private key/);
    await shell.expect('cleos wallet keys', new RegExp(publicKey));
    await shell.expect('cleos wallet private_keys', new RegExp(privateKey.toWif()), { input: `${password}\n` });
    await shell.expect('cleos create key --to-console', /Private key: 5/);
    await shell.expect('cleos wallet create_key', /public key of: "EOS/);

    const keys = '{"threshold":1,"keys":[{"key":"EOS7i1PgEe399sjbhhS6umNFU6okzit96chj8NtpBRzy6XpDYXUH9","weight":1}],"accounts":[],"waits":[]}';
    await shell.expect(`cleos push action eosio newnonebact '{"creator":"alice", "owner":${keys}, "active":${keys}, "max_payment":"1.00000000 UOS"}' -p alice`, EXECUTED);
    await shell.expect('cleos get account accountname', new RegExp(`owner +1: +1 ${publicKey}`));
    await shell.expect(`cleos set account permission account1 active '{"threshold":1,"accounts":[{"permission":{"actor":"anotheracc1","permission":"active"},"weight":1}],"keys":[{"key":"${publicKey}","weight":1}],"waits":[]}' -p account1@owner`, EXECUTED);
    // The document's "somepermission" and "contractaccount" are too long to be names.
    await shell.expect('cleos push action eosio linkauth \'["someaccount","eosio.token","transfer", "somepermissi"]\' -p someaccount', EXECUTED);
    await shell.expect('cleos set account permission contractacct active --add-code', /already contains 'contractacct@eosio.code'/);
    await shell.expect('cleos set contract someaccount ./contractA -p someaccount@active', EXECUTED);
    const [, id] = (await shell.expect('cleos push action hello test \'["acc1", "acc2"]\' -p someaccount', />> Hello to, acc1Hello to, acc2/)).match(/transaction: (\w+)/);
    await shell.expect('cleos get account someaccount', /somepermissi:\s+eosio.token::transfer/);
    for (const table of ['eosio eosio global', 'chess 1 turns', 'chess alice games']) await shell.expect(`cleos get table ${table}`, /"rows": \[\]/);
    await shell.expect(`cleos -u ${chain.node.url} get table eosio eosio global`, /"rows"/);
    await chain.call('dev/produce_blocks', { count: 25 });
    await eventually(shell, `cleos get transaction ${id}`, /"usera": "acc1"/);
    await shell.expect('cleos get block 25', /"block_num": 25/);

    await t.test('the two commands that no cleos of Spring can run are refused with their causes', async () => {
      await shell.expectFailure('cleos push action eosio.token transfer \'["acc1", "someaccount", "4.00000000 UOS", "some transfer"]\' -p someaccount', /missing authority of acc1/);
      await shell.expect('cleos push action eosio.token transfer \'["acc1", "someaccount", "4.00000000 UOS", "some transfer"]\' -p acc1', EXECUTED);
      await shell.expectFailure(`cleos system newaccount ultra.eosio accountname ${publicKey} --transfer --gift-ram-kbytes 1024000 -p ultra.eosio`, /not expected: --gift-ram-kbytes/);
    });

    await t.test('the other way of the getting-started tutorial to create its token', () => shell.expect(
      'cleos push action eosio.token create \'{"issuer":"eosio", "maximum_supply":"1000000000.0000 EOS", "can_freeze":0, "can_recall":0, "can_whitelist":0}\' -p eosio.token', EXECUTED));
  });
});
