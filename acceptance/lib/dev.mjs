// Starts `nyala dev`, and what the tests of it share.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { PrivateKey } from '@wharfkit/antelope';
import { action, Client } from './client.mjs';
import { IS_NODEOS, Node, PROJECT, until } from './node.mjs';

export const example = (name) => path.join(PROJECT, 'contracts/examples', name);
export const execute = promisify(execFile);

export const onPath = (program) => process.env.PATH.split(path.delimiter).concat('/usr/sbin').map((folder) => path.join(folder, program)).find(fs.existsSync);

/** Test options for one that needs these programs. CI has them all, and so never skips. */
export function needing(...programs) {
  const missing = programs.filter((program) => !onPath(program));
  return { skip: (IS_NODEOS && 'nodeos does not do this') || (missing.length > 0 && !process.env.CI && `install ${missing.join(' and ')} to run this`) };
}

export class DevChain extends Client {
  /** Launches on free ports without waiting. `launcher` is as for Node.run. */
  static launch(node, args, launcher) {
    return node.run(['dev', '--http-server-address', `127.0.0.1:${node.httpPort}`, '--state-history-endpoint', `127.0.0.1:${node.shipPort}`, ...args], launcher);
  }

  static async start(t, args = [], launcher) {
    const chain = new DevChain(await Node.create());
    // Stopped before it is disposed of, so that it deletes its temporary folder.
    t.after(() => chain.node.stop().then(() => chain.node.dispose()));
    return chain.restart(args, launcher);
  }

  async restart(args, launcher) {
    DevChain.launch(this.node, args, launcher);
    await this.untilPrinted(/^Ready/m);
    return this;
  }

  untilPrinted(pattern) {
    return until(`${pattern} in the output`, () => {
      if (!this.node.running) throw new Error(`the node exited:\n${this.node.output.slice(-2000)}`);
      return this.node.output.match(pattern);
    }, 120);
  }

  /** The key that was printed for an account. */
  keyOf(account) { return PrivateKey.from(this.node.output.match(new RegExp(`^  ${account} +(5\\w{50})$`, 'm'))[1]); }

  /** Signs by the chain's time, which need not be this machine's. */
  async sign(actions, options = {}) {
    const info = await this.node.info();
    const expiration = Math.floor(Date.parse(`${info.head_block_time}Z`) / 1000) + 300 + (this.#nonce++ % 3000);
    const keys = options.keys ?? [...new Set([actions].flat().flatMap((each) => each.authorization.map(({ actor }) => actor)))].map((actor) => this.keyOf(actor));
    return super.sign(actions, { info, expiration, ...options, keys });
  }

  #nonce = 0;

  act(contract, name, actor, data) { return this.push(action(contract, name, actor, data)); }

  async balance(account) { return (await this.call('chain/get_currency_balance', { code: 'eosio.token', account }))[0]; }
}

export const rowsOf = async (client, code, scope, table, more) => (await client.call('chain/get_table_rows', { json: true, code, scope, table, ...more })).rows;

/** Runs examples/transfer with this folder's copy of WharfKit, and gives what it prints. */
export async function runTransferExample(url) {
  const script = fs.readFileSync(path.join(PROJECT, 'examples/transfer/transfer.mjs'), 'utf8');
  return (await execute(process.execPath, ['--input-type=module', '--eval', script], { cwd: import.meta.dirname, env: { NYALA_URL: url } })).stdout;
}

export const TIC_TAC_TOE_FLAGS = `-e -p eosio --plugin eosio::producer_plugin --plugin eosio::producer_api_plugin --plugin eosio::chain_api_plugin
  --plugin eosio::http_plugin --plugin eosio::history_plugin --plugin eosio::history_api_plugin --filter-on=* --access-control-allow-origin=*
  --contracts-console --http-validate-host=false --verbose-http-errors`;

/** Starts a node with a tutorial's flags. The file at the default place moves its ports. */
export async function startAsWritten(t, flags) {
  const node = await Node.create(t);
  const configDir = path.join(node.dir, '.local/share/eosio/nodeos/config');
  fs.mkdirSync(configDir, { recursive: true });
  fs.writeFileSync(path.join(configDir, 'config.ini'),
    `http-server-address = 127.0.0.1:${node.httpPort}\np2p-listen-endpoint = 127.0.0.1:${node.p2pPort}\nresource-monitor-not-shutdown-on-threshold-exceeded = true\n`);
  node.run(flags.split(/\s+/), { env: { ...process.env, HOME: node.dir } });
  await until('blocks', () => /Produced block .* #3 /.test(node.output), 120);
  return node;
}
