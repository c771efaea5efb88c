// Runs cleos commands as they are typed, each test in a home folder of its own.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Node, until } from './node.mjs';

export const OUR_CLEOS = [process.env.NODE_COMMAND, 'cleos'];
export const OUR_KEOSD = [process.env.NODE_COMMAND, 'keosd'];

export class Shell {
  /** `cleos` is the program and its first arguments, such as the node's URL. */
  constructor(t, cleos) {
    this.cleos = cleos;
    this.home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'home-')));
    this.wallets = path.join(this.home, 'eosio-wallet');
    // A wallet that was started on demand also stops by itself once its folder is gone.
    t.after(async () => {
      if (fs.existsSync(this.wallets)) await this.run('cleos --no-auto-keosd wallet stop');
      fs.rmSync(this.home, { recursive: true, force: true });
    });
  }

  /** Gives { status, stdout, stderr }. */
  run(line, { input = '', cwd = '.', env = {} } = {}) {
    const script = `cleos() { ${this.cleos.map((word) => `'${word}'`).join(' ')} "$@"; }; ${line}`;
    const options = { cwd: path.join(this.home, cwd), env: { ...process.env, HOME: this.home, ...env }, maxBuffer: 64 << 20 };
    return new Promise((resolve) => {
      execFile('bash', ['-c', script], options, (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }))
        .stdin.on('error', () => {}).end(input);
    });
  }

  /** Gives all that a command printed, which must have succeeded and must match `pattern`. */
  async expect(line, pattern = /^/, options = {}) {
    const { status, stdout, stderr } = await this.run(line, options);
    assert.equal(status, 0, `${line}\n${stderr}`);
    assert.match(stderr + stdout, pattern, `${line}\n${stderr}${stdout}`);
    return stderr + stdout;
  }

  async expectFailure(line, pattern, options) {
    const { status, stderr } = await this.run(line, options);
    assert.notEqual(status, 0, line);
    assert.match(stderr, pattern);
    return stderr;
  }

  write(file, content) {
    fs.mkdirSync(path.dirname(path.join(this.home, file)), { recursive: true });
    fs.writeFileSync(path.join(this.home, file), content);
  }
}

/** Starts a keosd, ours or Spring's, on a folder. Gives it as a Node, with its socket's `walletUrl`. */
export async function startKeosd(t, [command, ...first], folder, args = []) {
  const keosd = await Node.create(t);
  const socket = path.join(keosd.dir, 'keosd.sock');
  keosd.run([...first, '--data-dir', keosd.dir, '--config-dir', keosd.dir, '--wallet-dir', folder, '--http-server-address', `127.0.0.1:${keosd.httpPort}`, ...args], { command });
  await until('keosd to answer', async () => {
    assert.ok(keosd.running, keosd.output);
    return fs.existsSync(socket) && (await keosd.post('/v1/wallet/list_wallets').catch(() => ({}))).status === 200;
  }, 120);
  return Object.assign(keosd, { walletUrl: `unix://${socket}` });
}

/** An ABI from lines such as 'transfer from:name to:name'. The structs named in `tables` are rows, and all are actions. */
export function abiOf(lines, tables = {}) {
  const structs = lines.trim().split('\n').map((line) => {
    const [name, ...fields] = line.trim().split(/ +/);
    return { name, base: '', fields: fields.map((field) => ({ name: field.split(':')[0], type: field.split(':')[1] })) };
  });
  return {
    version: 'eosio::abi/1.2',
    structs,
    actions: structs.filter(({ name }) => /^[a-z]{1,12}$/.test(name)).map(({ name }) => ({ name, type: name, ricardian_contract: '' })),
    tables: Object.entries(tables).map(([name, type]) => ({ name, type, index_type: 'i64', key_names: [], key_types: [] })),
  };
}

export const AUTHORITY_TYPES = `
  permission_level actor:name permission:name
  key_weight key:public_key weight:uint16
  level_weight permission:permission_level weight:uint16
  wait_weight wait_sec:uint32 weight:uint16
  an_authority threshold:uint32 keys:key_weight[] accounts:level_weight[] waits:wait_weight[]`;
