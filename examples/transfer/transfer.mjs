// Sends a token from alice to bob on `nyala dev`, with WharfKit.
import { Session } from '@wharfkit/session';
import { WalletPluginPrivateKey } from '@wharfkit/wallet-plugin-privatekey';

const url = process.env.NYALA_URL ?? 'http://127.0.0.1:8888';
const ALICE_KEY = '5JjYK3GQUXMj1zCdiMUq5h3WxmhvxnZYJxCqmSpDE6k4fS6JUQx'; // As `nyala dev` prints it.

const info = await fetch(`${url}/v1/chain/get_info`).then((reply) => reply.json(), () => {
  console.error(`Nothing answers at ${url}. Start "nyala dev", and wait until it says Ready.`);
  process.exit(1);
});

const session = new Session({
  chain: { id: info.chain_id, url },
  actor: 'alice',
  permission: 'active',
  walletPlugin: new WalletPluginPrivateKey(ALICE_KEY),
}, { fetch });

const { response } = await session.transact({
  action: {
    account: 'eosio.token',
    name: 'transfer',
    authorization: [session.permissionLevel],
    data: { from: 'alice', to: 'bob', quantity: '1.0000 SYS', memo: 'Hello from WharfKit' },
  },
});

const [balance] = await session.client.v1.chain.get_currency_balance('eosio.token', 'bob');
console.log(`Sent. Bob now has ${balance}. See ${url}/status#transaction/${response.transaction_id}`);
