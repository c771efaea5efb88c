// A chain on which every cleos command has something to read or to send. Its system, multisig and wrap contracts have
// the ABIs that the commands need and rows that were put there by hand; their actions do nothing.
import fs from 'node:fs';
import path from 'node:path';
import { ABI, Serializer } from '@wharfkit/antelope';
import { abiOf, AUTHORITY_TYPES } from './cleos.mjs';
import { action, authority, Client, DEV_KEY, keyOf } from './client.mjs';
import { PROJECT } from './node.mjs';

export const KEY = DEV_KEY.toPublic().toLegacyString();

const SYSTEM = abiOf(`${AUTHORITY_TYPES}
  newaccount creator:name name:name owner:an_authority active:an_authority
  canceldelay canceling_auth:permission_level trx_id:checksum256
  activate feature_digest:checksum256
  buyram payer:name receiver:name quant:asset
  buyrambytes payer:name receiver:name bytes:uint32
  sellram account:name bytes:int64
  delegatebw from:name receiver:name stake_net_quantity:asset stake_cpu_quantity:asset transfer:bool
  undelegatebw from:name receiver:name unstake_net_quantity:asset unstake_cpu_quantity:asset
  regproducer producer:name producer_key:public_key url:string location:uint16
  unregprod producer:name
  claimrewards owner:name
  regproxy proxy:name isproxy:bool
  voteproducer voter:name proxy:name producers:name[]
  bidname bidder:name newname:name bid:asset
  ${['deposit', 'withdraw'].map((name) => `${name} owner:name amount:asset`).join('\n')}
  ${['mvtosavings', 'mvfrsavings'].map((name) => `${name} owner:name rex:asset`).join('\n')}
  ${['cnclrexorder', 'consolidate', 'updaterex', 'closerex'].map((name) => `${name} owner:name`).join('\n')}
  ${['cpu', 'net'].map((kind) => `rent${kind} from:name receiver:name loan_payment:asset loan_fund:asset
    fund${kind}loan from:name loan_num:uint64 payment:asset
    def${kind}loan from:name loan_num:uint64 amount:asset`).join('\n')}
  buyrex from:name amount:asset
  sellrex from:name rex:asset
  unstaketorex owner:name receiver:name from_net:asset from_cpu:asset
  rexexec user:name max:uint16
  user_resources owner:name net_weight:asset cpu_weight:asset ram_bytes:int64
  delegated_bandwidth from:name to:name net_weight:asset cpu_weight:asset
  refund_request owner:name request_time:time_point_sec net_amount:asset cpu_amount:asset
  voter_info owner:name proxy:name producers:name[]
  rex_balance owner:name vote_stake:asset rex_balance:asset
  name_bid newname:name high_bidder:name high_bid:int64 last_bid_time:time_point
  producer_info owner:name total_votes:float64 producer_key:public_key is_active:bool url:string
  global_state total_producer_vote_weight:float64`, {
  userres: 'user_resources', delband: 'delegated_bandwidth', refunds: 'refund_request', voters: 'voter_info', rexbal: 'rex_balance',
  namebids: 'name_bid', producers: 'producer_info', global: 'global_state',
});

const MULTISIG = abiOf(`
  permission_level actor:name permission:name
  an_action account:name name:name authorization:permission_level[] data:bytes
  an_extension type:uint16 data:bytes
  a_transaction expiration:time_point_sec ref_block_num:uint16 ref_block_prefix:uint32 max_net_usage_words:varuint32 max_cpu_usage_ms:uint8 delay_sec:varuint32 context_free_actions:an_action[] actions:an_action[] transaction_extensions:an_extension[]
  propose proposer:name proposal_name:name requested:permission_level[] trx:a_transaction
  approve proposer:name proposal_name:name level:permission_level proposal_hash:checksum256$
  unapprove proposer:name proposal_name:name level:permission_level
  cancel proposer:name proposal_name:name canceler:name
  exec proposer:name proposal_name:name executer:name
  invalidate account:name
  wrapped executer:name trx:a_transaction
  a_proposal proposal_name:name packed_transaction:bytes
  an_approval level:permission_level time:time_point
  timed_approvals version:uint8 proposal_name:name requested_approvals:an_approval[] provided_approvals:an_approval[]
  untimed_approvals proposal_name:name requested_approvals:permission_level[] provided_approvals:permission_level[]
  an_invalidation account:name last_invalidation_time:time_point`,
{ proposal: 'a_proposal', approvals: 'untimed_approvals', approvals2: 'timed_approvals', invals: 'an_invalidation' });

const WRAP = { ...MULTISIG, actions: [{ name: 'exec', type: 'wrapped', ricardian_contract: '' }], tables: [] };
const PUT = abiOf('put kind:uint64 unused:uint64 scope:name table:name payer:name key:name');

const active = (actor) => ({ actor, permission: 'active' });
const encode = (abi, type, object) => Serializer.encode({ abi: ABI.from(abi), type, object }).hexString;

export const TRANSACTION = {
  expiration: '2030-01-01T00:00:00', ref_block_num: 1, ref_block_prefix: 2, max_net_usage_words: 0, max_cpu_usage_ms: 0, delay_sec: 0, context_free_actions: [],
  actions: [{ account: 'eosio.token', name: 'transfer', authorization: [active('alice')], data: '0000000000855c340000000000000e3d1027000000000000045359530000000000' }],
  transaction_extensions: [],
};

/** An action of contracts/read_store.c. Kind 0 is a row, and 4 a secondary key that is a double. */
const put = (code, kind, scope, table, key, hex) => action(code, 'put', code, encode(PUT, 'put', { kind, unused: 0, scope, table, payer: code, key }) + hex);
const rowIn = (code, abi) => (scope, table, key, object) => put(code, 0, scope, table, key, encode(abi, abi.tables.find(({ name }) => name === table).type, object));

function systemRows() {
  const row = rowIn('eosio', SYSTEM);
  const producer = (owner, votes) => [
    row('eosio', 'producers', owner, { owner, total_votes: votes, producer_key: KEY, is_active: true, url: `https://${owner}.example` }),
    put('eosio', 4, 'eosio', 'producers', owner, Buffer.from(new Float64Array([-votes]).buffer).toString('hex')),
  ];
  return [
    row('alice', 'userres', 'alice', { owner: 'alice', net_weight: '30.0000 SYS', cpu_weight: '40.0000 SYS', ram_bytes: 1 }),
    ...['alice', 'bob'].map((to) => row('alice', 'delband', to, { from: 'alice', to, net_weight: '10.0000 SYS', cpu_weight: '15.0000 SYS' })),
    row('alice', 'refunds', 'alice', { owner: 'alice', request_time: '2020-01-01T00:00:00', net_amount: '1.0000 SYS', cpu_amount: '2.0000 SYS' }),
    row('eosio', 'rexbal', 'alice', { owner: 'alice', vote_stake: '5.0000 SYS', rex_balance: '50000.0000 REX' }),
    ...[['alice', '', ['bob', 'carol', 'dave', 'erin']], ['bob', 'alice', []], ['carol', '', []]].map(([owner, proxy, producers]) => row('eosio', 'voters', owner, { owner, proxy, producers })),
    ...[['open', 7], ['sold', -9]].map(([newname, bid]) => row('eosio', 'namebids', newname, { newname, high_bidder: 'bob', high_bid: bid, last_bid_time: '2020-01-01T00:00:00.500' })),
    row('eosio', 'global', 'global', { total_producer_vote_weight: 30 }),
    ...producer('bob', 10), ...producer('carol', 20),
  ];
}

function multisigRows() {
  const row = rowIn('eosio.msig', MULTISIG);
  const approval = (actor, year) => ({ level: active(actor), time: `${year}-01-01T00:00:00.000` });
  return [
    row('alice', 'proposal', 'pay', { proposal_name: 'pay', packed_transaction: encode(MULTISIG, 'a_transaction', TRANSACTION) }),
    row('alice', 'approvals2', 'pay', { version: 1, proposal_name: 'pay', requested_approvals: [approval('erin', 1970), approval('dave', 2020)], provided_approvals: [approval('carol', 2021), approval('bob', 2021)] }),
    row('alice', 'proposal', 'older', { proposal_name: 'older', packed_transaction: encode(MULTISIG, 'a_transaction', { ...TRANSACTION, actions: [{ ...TRANSACTION.actions[0], account: 'nobody' }] }) }),
    row('alice', 'approvals', 'older', { proposal_name: 'older', requested_approvals: [active('dave')], provided_approvals: [active('carol'), active('bob')] }),
    row('alice', 'proposal', 'bare', { proposal_name: 'bare', packed_transaction: encode(MULTISIG, 'a_transaction', TRANSACTION) }),
    row('eosio.msig', 'invals', 'bob', { account: 'bob', last_invalidation_time: '2022-01-01T00:00:00.000' }),
  ];
}

export async function furnishedChain(t, command) {
  const client = await Client.producing(t, ['--contracts-console', '--trace-no-abis', '--transaction-finality-status-max-storage-size-gb', '1'], ['net_api', 'trace_api'], command);
  const setAbi = (account, abi) => action('eosio', 'setabi', account, { account, abi: Serializer.encode({ object: ABI.from(abi) }).hexString });
  const setCode = (account, file) => action('eosio', 'setcode', account, { account, vmtype: 0, vmversion: 0, code: fs.readFileSync(path.join(PROJECT, 'contracts', file)).toString('hex') });
  const permission = (name, parent, auth) => action('eosio', 'updateauth', 'alice', { account: 'alice', permission: name, parent, auth });
  await client.createToken('alice', 'bob');
  await client.createAccounts('carol', 'hello', 'eosio.msig', 'eosio.wrap');
  await client.push([
    permission('pay', 'active', authority(keyOf('pay'))), permission('code', 'active', { ...authority(DEV_KEY, 'alice'), threshold: 2 }),
    ...[['transfer', 'code'], ['', 'eosio.any']].map(([type, requirement]) => action('eosio', 'linkauth', 'alice', { account: 'alice', code: type ? 'hello' : 'eosio.wrap', type, requirement })),
    setCode('hello', 'tutorial_hello.wasm'), setAbi('hello', abiOf('hi user:name \n note text:string count:uint64 share:float64')),
    setCode('eosio', 'read_store.wasm'), setCode('eosio.msig', 'read_store.wasm'), setAbi('eosio.msig', MULTISIG), setAbi('eosio.wrap', WRAP), setAbi('eosio', SYSTEM),
  ]);
  await client.commit([...systemRows(), ...multisigRows()]);
  return client;
}
