// Loopback ports for nodes. A node may bind its port long after the choice, and again at a restart, so the ports come
// from below the range that the kernel gives to other sockets, in a block that belongs to this process alone.
import net from 'node:net';

const FIRST = 10_240;
const END = 32_768;
const BLOCK_SIZE = 512;

/** Resolves to the server, or to undefined if the port is taken. */
const listen = (port) => new Promise((done) => {
  const server = net.createServer().on('error', () => done()).listen(port, '127.0.0.1', () => done(server));
});

/** Listening on a block's first port holds the block until this process ends. */
async function claimBlock() {
  for (let base = FIRST; base < END; base += BLOCK_SIZE) {
    if ((await listen(base))?.unref()) return base;
  }
  throw new Error(`No block of ports from ${FIRST} to ${END} is free. Run fewer suites at once.`);
}

let block;
let given = 0;

export async function freePort() {
  const base = await (block ??= claimBlock());
  for (let tries = 0; tries < BLOCK_SIZE; tries++) {
    const port = base + 1 + (given++ % (BLOCK_SIZE - 1));
    const server = await listen(port);
    if (server) return new Promise((done) => server.close(() => done(port)));
  }
  throw new Error(`Every port of the block at ${base} is taken. Stop the nodes that earlier runs left.`);
}
