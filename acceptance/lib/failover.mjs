// A fail-over group on loopback: the signers a and b, and the witness c. Every connection between them passes a proxy.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { Client, DEV_KEY, FINALIZERS, PATIENT, signatureProviders } from './client.mjs';
import { Node, until } from './node.mjs';
import { freePort } from './ports.mjs';

const SLOT_MILLIS = 500;
const BLOCK_LINE = /(?<how>Produced|Received) block (?<id>\w+)\.\.\. #(?<number>\d+) @ (?<time>\S+)/;

/** Passes bytes on to a port. While cut it holds them, as a network that drops packets does. */
class Proxy {
  #sockets = new Set();
  #isCut = false;

  static async start(t, ends, target) {
    const proxy = Object.assign(new Proxy(), { ends, port: await freePort() });
    const server = net.createServer((near) => proxy.#join(near, net.connect(target, '127.0.0.1'))).listen(proxy.port, '127.0.0.1');
    t.after(() => {
      server.close();
      proxy.#sockets.forEach((socket) => socket.destroy());
    });
    return proxy;
  }

  #join(...pair) {
    for (const [from, to] of [pair, pair.toReversed()]) {
      this.#sockets.add(from.setNoDelay());
      from.on('data', (bytes) => to.write(bytes)).on('error', () => {}).on('close', () => {
        this.#sockets.delete(from);
        to.destroy();
      });
      if (this.#isCut) from.pause();
    }
  }

  setCut(isCut) {
    this.#isCut = isCut;
    this.#sockets.forEach((socket) => (isCut ? socket.pause() : socket.resume()));
  }
}

class Member extends Client {
  /** Starts the node, and hands each line about a block to the group. */
  async start(args = this.args) {
    const starting = this.node.start(args, ['chain_api', 'producer_api', 'prometheus']);
    let partial = '';
    this.node.process.stderr.on('data', (text) => {
      const lines = (partial + text).split('\n');
      partial = lines.pop();
      for (const block of lines.map((line) => BLOCK_LINE.exec(line)?.groups).filter(Boolean)) {
        this.blocksSeen.push({ ...block, member: this, slot: Date.parse(`${block.time}Z`) / SLOT_MILLIS, at: performance.now() });
      }
    });
    await starting;
  }

  status() { return this.call('failover/status'); }
}

export class Group {
  /** What the members have logged, in the order of arrival. */
  blocksSeen = [];
  proxies = [];

  /** No member runs yet. */
  static async create(t) {
    const group = new Group();
    const secret = randomBytes(32).toString('hex');
    group.members = [];
    for (const name of ['a', 'b', 'c']) {
      const member = Object.assign(new Member(await Node.create(t)), { name, groupPort: await freePort(), blocksSeen: group.blocksSeen });
      fs.writeFileSync(path.join(member.node.configDir, 'failover.secret'), `${secret}\n`);
      group.members.push(member);
    }
    const [a, b, c] = group.members;
    const through = async (from, to, port) => {
      group.proxies.push(await Proxy.start(t, [from, to], port));
      return `127.0.0.1:${group.proxies.at(-1).port}`;
    };
    for (const member of group.members) {
      const keys = member === c ? [] : ['-e', '-p', 'eosio', ...signatureProviders(DEV_KEY, FINALIZERS[0])];
      member.aloneArgs = [...PATIENT, '--status-page', '--max-transaction-time', '400', '--connection-cleanup-period', '1', ...keys];
      member.args = [...member.aloneArgs, '--failover-name', member.name, '--failover-secret-file', 'failover.secret'];
      for (const other of group.members) {
        member.args.push('--failover-member', `${other.name}=${other === member ? `127.0.0.1:${member.groupPort}` : await through(member, other, other.groupPort)}`);
      }
    }
    b.args.push('--p2p-peer-address', await through(b, a, a.node.p2pPort));
    return group;
  }

  /** Waits until both signers are ready and one of them produces. Gives that one, then the other. */
  async settled() {
    const [a, b, c] = this.members;
    let seen;
    const status = await until('a signer and a ready standby', async () => {
      seen = await c.status();
      return seen.members.map((each) => each.standing).join() === 'ready,ready,witness' && seen.signer && seen;
    }, 120).catch((error) => assert.fail(`${error.message}: ${JSON.stringify(seen)}`));
    await this.nextBlock();
    const { signer } = await c.status();
    if (signer !== status.signer) return this.settled();
    return signer === 'a' ? [a, b] : [b, a];
  }

  /** The next block that a member produces, or that this one does. */
  nextBlock(member) {
    const from = this.blocksSeen.length;
    return until('a new block', () => this.blocksSeen.slice(from).find((block) => block.how === 'Produced' && (!member || block.member === member)));
  }

  setCutOff(member, isCut) {
    this.proxies.filter(({ ends }) => ends.includes(member)).forEach((proxy) => proxy.setCut(isCut));
  }

  /** The empty slots between a block and the one of that number. */
  slotsMissedSince(earlier, block) {
    return block.slot - earlier.slot - (block.number - earlier.number);
  }

  assertOneBlockPerSlot() {
    const ids = new Map();
    for (const { slot, id, time } of this.blocksSeen) {
      assert.equal(ids.get(slot) ?? id, id, `two blocks for ${time}`);
      ids.set(slot, id);
    }
    assert.ok(ids.size > 0);
  }
}
