// The first steps of docs/indexers.md, run as they are written there.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Shell } from './lib/cleos.mjs';
import { transfer } from './lib/client.mjs';
import { DevChain, execute, needing } from './lib/dev.mjs';
import { Node, PROJECT, until } from './lib/node.mjs';

const DEBIAN = '/usr/lib/postgresql';
if (fs.existsSync(DEBIAN)) process.env.PATH = [...fs.readdirSync(DEBIAN).map((version) => path.join(DEBIAN, version, 'bin')), process.env.PATH].join(path.delimiter);

const IS_ROOT = process.getuid() === 0;

/** PostgreSQL's server refuses to run as root. */
const unprivileged = (line) => (IS_ROOT ? `setpriv --reuid=nobody --regid=nogroup --clear-groups ${line}` : line);

function commandsOf(heading) {
  const page = fs.readFileSync(path.join(PROJECT, 'docs/indexers.md'), 'utf8');
  return page.split(/^## /m).find((section) => section.startsWith(heading)).match(/(?<=^ {4})\S.*/gm);
}

test('five commands lead from nothing to a SQL query over transfers', needing('initdb', 'psql'), async (t) => {
  const chain = new DevChain(await Node.create());
  const { node } = chain;
  // Only the ports and the home folder are this test's own. A development chain has no use for its P2P port.
  const commands = commandsOf('Transfers in SQL').map((line) => line.replaceAll('5544', node.p2pPort));
  assert.equal(commands.length, 5);
  const [create, serve, follow, send, query] = commands;
  t.after(async () => {
    await node.stop();
    await shell.run(unprivileged('pg_ctl stop -D ~/nyala-db -m immediate'));
    await node.dispose();
  });
  const shell = new Shell(t, []);
  const loaded = path.join(node.dir, 'classes.log');
  shell.write('nyala', `#!/bin/sh
    command=$1; shift
    [ $command = cleos ] && exec '${process.env.NODE_COMMAND}' cleos -u ${node.url} "$@"
    export NYALA_JAVA_OPTS="$NYALA_JAVA_OPTS -Xlog:class+load:file=${loaded}"
    exec '${process.env.NODE_COMMAND}' $command --http-server-address 127.0.0.1:${node.httpPort} --state-history-endpoint 127.0.0.1:${node.shipPort} "$@"`);
  fs.chmodSync(path.join(shell.home, 'nyala'), 0o755);
  if (IS_ROOT) await execute('chown', ['nobody', shell.home]);

  await shell.expect(unprivileged(create));
  await shell.expect(unprivileged(serve));
  node.run(['-c', `cd ~ && exec ${follow}`], { command: 'bash', env: { ...process.env, HOME: shell.home } });
  await chain.untilPrinted(/^Ready/m);
  await shell.expect(send, /^executed transaction/);
  const untilQueried = (row) => until(`${row} in the table`, async () => row.test((await shell.run(query)).stdout));
  await untilQueried(/alice +\| bob +\| +1\.0000 \| SYS +\| first one/);

  await t.test('a memo with a NUL and a quote gets there too', async () => {
    await chain.push(transfer('bob', 'carol', '2.0000 SYS', 'a\0b\');--'));
    await untilQueried(/bob +\| carol +\| +2\.0000 \| SYS +\| a␀b'\);--/);
  });

  await t.test('the metrics show the feed', async () => {
    assert.match((await node.post('/v1/prometheus/metrics')).text, /^nyala_feed_up\{feed="postgres"\} 1$/m);
  });

  await t.test('no other feed\'s client is loaded', () => {
    const libraries = fs.readFileSync(loaded, 'utf8').match(/(?<=\] )(org\.postgresql|org\.apache\.kafka|org\.zeromq|zmq|jdk\.internal\.net\.http)(?=\.)/g);
    assert.deepEqual([...new Set(libraries)], ['org.postgresql']);
  });
});
