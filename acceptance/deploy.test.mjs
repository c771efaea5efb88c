// The packages, and the HAProxy and Prometheus examples with the real programs.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { Client, FINALIZERS } from './lib/client.mjs';
import { DevChain, execute, needing, onPath, runTransferExample } from './lib/dev.mjs';
import { Node, PROJECT, until } from './lib/node.mjs';
import { freePort } from './lib/ports.mjs';

/** Copies an example's files into a folder, with its ports replaced. */
function copyExample(name, folder, ports) {
  const source = path.join(PROJECT, 'examples', name);
  for (const file of fs.readdirSync(source)) {
    fs.writeFileSync(path.join(folder, file), fs.readFileSync(path.join(source, file), 'utf8').replace(/(?<=127\.0\.0\.1:)\d+/g, (port) => ports[port]));
  }
}

test('two nodes behind HAProxy, watched by Prometheus', needing('haproxy', 'prometheus', 'promtool'), async (t) => {
  const args = ['--http-validate-host=false', '--health-max-lag-ms', '2500'];
  const chain = await Client.producing(t, args, ['prometheus']);
  const first = chain.node;
  const second = await (await Node.create(t)).start([...args, '--p2p-peer-address', `127.0.0.1:${first.p2pPort}`], ['chain_api', 'producer_api', 'prometheus']);
  const [proxy, prometheus] = [await Node.create(t), await Node.create(t)];
  const ports = { 8888: first.httpPort, 8889: second.httpPort, 8880: proxy.httpPort, 8404: await freePort() };
  copyExample('haproxy', proxy.dir, ports);
  copyExample('prometheus', prometheus.dir, ports);
  proxy.run(['-db', '-f', 'haproxy.cfg'], { command: onPath('haproxy') });
  prometheus.run(['--config.file', 'prometheus.yml', '--storage.tsdb.path', prometheus.dataDir, '--web.listen-address', `127.0.0.1:${prometheus.httpPort}`], { command: onPath('prometheus') });

  const untilState = (server, state) => until(`${server} to be ${state}`, async () => {
    const table = await fetch(`http://127.0.0.1:${ports[8404]}/;csv`).then((reply) => reply.text(), () => '');
    return new RegExp(`^nodes,${server},.*,${state},.*,L\\d`, 'm').test(table);
  });
  const query = (text) => fetch(`${prometheus.url}/api/v1/query?query=${encodeURIComponent(text)}`).then((reply) => reply.json()).then(({ data }) => data.result, () => []);
  const served = async (node) => Number((await node.post('/v1/prometheus/metrics')).text.match(/get_consensus_parameters"\} (\d+)/)?.[1] ?? 0);
  const ask = async () => {
    for (let i = 0; i < 10; i++) assert.equal((await proxy.post('/v1/chain/get_consensus_parameters')).status, 200);
  };

  await t.test('requests are spread, and the operator\'s routes are closed', async () => {
    await Promise.all([untilState('first', 'UP'), untilState('second', 'UP')]);
    await ask();
    assert.ok(await served(first) > 0 && await served(second) > 0);
    assert.equal((await proxy.post('/v1/producer/paused')).status, 403);
  });

  await t.test('missed blocks and votes are counted by name', async () => {
    const count = async (series) => Number((await query(`max(${series})`))[0]?.value[1]);
    await chain.boot();
    const finalizers = [{ ...FINALIZERS[0], weight: 3 }, FINALIZERS[1]];
    await chain.toSavanna(finalizers, 3);
    await chain.call('producer/pause');
    await untilState('first', 'DOWN');
    await chain.call('producer/resume');
    await until('the empty slots', async () => (await count('nyala_missed_blocks_total{producer="eosio"}')) >= 4);
    await until('the missed votes', async () => (await count('nyala_missed_votes_total{finalizer="fin1"}')) > 0);
    assert.equal(await count('nyala_missed_votes_total{finalizer="fin0"}'), 0);
  });

  await t.test('every query of the dashboard returns data', async () => {
    const { panels } = JSON.parse(fs.readFileSync(path.join(PROJECT, 'examples/grafana/nyala.json')));
    assert.ok(panels.length > 0);
    for (const { expr } of panels.flatMap((panel) => panel.targets)) {
      await until(expr, async () => (await query(expr.replaceAll('$instance', '.+').replaceAll('$__rate_interval', '1m'))).length > 0);
    }
  });

  await t.test('every metric that an alert reads is scraped, and every alert can fire', async () => {
    for (const metric of new Set(fs.readFileSync(path.join(prometheus.dir, 'alerts.yml'), 'utf8').match(/\b(nodeos|nyala)_\w+/g))) {
      await until(`${metric} from both nodes`, async () => (await query(`count by (instance) (${metric})`)).length === 2);
    }
    assert.match((await execute(onPath('promtool'), ['test', 'rules', 'alerts.test.yml'], { cwd: prometheus.dir })).stdout, /SUCCESS/);
  });

  await t.test('a node that lags is taken out until it has caught up', async () => {
    await second.post('/v1/producer/pause_at_block', { block_num: (await first.info()).head_block_num + 3 });
    await untilState('second', 'DOWN');
    const before = await served(second);
    await ask();
    assert.equal(await served(second), before);
    await second.post('/v1/producer/resume');
    await untilState('second', 'UP');
  });

  await t.test('a node that dies loses no request, and raises an alert', async () => {
    await second.stop('SIGKILL');
    await ask();
    await until('the alert', async () => (await query(`ALERTS{alertname="NodeDown", instance="127.0.0.1:${second.httpPort}"}`)).length === 1);
  });
});

test('the packages run with no JDK', needing('dpkg-deb'), async (t) => {
  const { dir } = await Node.create(t);
  const [archive, deb] = (await execute(path.join(PROJECT, 'scripts/package'), [dir])).stdout.trim().split('\n');
  const [unpacked, tools] = [path.join(dir, 'archive'), path.join(dir, 'tools')];
  [unpacked, tools].forEach((folder) => fs.mkdirSync(folder));
  ['dirname', 'readlink'].forEach((tool) => fs.symlinkSync(onPath(tool), path.join(tools, tool)));
  await execute('tar', ['-xzf', archive, '-C', unpacked, '--strip-components', '1']);
  await execute('dpkg-deb', ['--extract', deb, path.join(dir, 'deb')]);

  for (const [lib, docs, npm] of [['archive/lib', 'archive/share', 'archive/share/javascript'], ['deb/usr/lib/nyala/lib', 'deb/usr/share/doc/nyala', 'deb/usr/share/nyala']]) {
    await t.test(`${docs} gives the licence of every library`, () => {
      const notices = fs.readFileSync(path.join(dir, docs, 'THIRD-PARTY-NOTICES'), 'utf8');
      const licensed = notices.split('\n\n').filter((entry) => entry.includes('\n  Licence: ')).map((entry) => entry.split('\n')[0]);
      const isOurs = (jar) => fs.existsSync(path.join(PROJECT, jar.replace(/-[\d.]+\.jar$/, ''), 'pom.xml'));
      assert.deepEqual(fs.readdirSync(path.join(dir, lib)).filter((jar) => !isOurs(jar) && !licensed.includes(jar)), []);
      assert.match(notices, /==== kafka-clients-.*: NOTICE\n\nApache Kafka/);
    });

    await t.test(`${docs} has the npm package that its page names`, async () => {
      const [tarball] = fs.readFileSync(path.join(dir, docs, 'javascript/README.md'), 'utf8').match(/nyala-testing-[\d.]+\.tgz/);
      assert.match((await execute('tar', ['-tzf', path.join(dir, npm, tarball)])).stdout, /^package\/dist\/index\.js$/m);
    });
  }

  await t.test("the JUnit example passes on the packages' Maven repository, and keeps its own log settings", async () => {
    const project = path.join(unpacked, 'share/examples/junit');
    fs.writeFileSync(path.join(project, 'src/test/resources/logback-test.xml'), '<configuration debug="true"/>');
    // Nyala's modules must not stay in this user's repository, where they would outlive the next change.
    const repositories = [`-Dmaven.repo.local=${dir}/m2`, `-Dmaven.repo.local.tail=${os.homedir()}/.m2/repository`, `-Dnyala.maven=${dir}/deb/usr/share/nyala/maven`];
    const { stdout } = await execute('sh', ['-c', '. scripts/find-jdk.sh && exec ./mvnw "$@"', 'sh', '--batch-mode', '--file', project, ...repositories, 'test'], { cwd: PROJECT });
    assert.match(stdout, /End of configuration[^]*Tests run: 1, Failures: 0, Errors: 0, Skipped: 0/);
  });

  for (const launcher of ['archive/bin/nyala', 'deb/usr/bin/nyala']) {
    await t.test(launcher, async (t) => {
      const chain = await DevChain.start(t, [], { command: path.join(dir, launcher), env: { PATH: tools, HOME: dir } });
      assert.match(await runTransferExample(chain.node.url), /Bob now has 1000001\.0000 SYS/);
      const beside = (command, ...args) => execute(path.join(dir, path.dirname(launcher), command), args, { env: { PATH: tools, HOME: dir } });
      const cleos = (...args) => beside('cleos', '-u', chain.node.url, ...args);
      t.after(() => cleos('--no-auto-keosd', 'wallet', 'stop'));
      assert.match((await cleos('transfer', 'alice', 'bob', '1 SYS')).stderr, /^executed transaction/);
      assert.match((await cleos('wallet', 'list')).stderr, /keosd launched/);
      assert.match((await beside('keosd', '--help')).stdout, /--unlock-timeout/);
      const traced = await execute(path.join(dir, launcher), ['keosd', '--version'], { env: { PATH: tools, _JAVA_LAUNCHER_DEBUG: '1' } });
      assert.match(traced.stdout, /^argv\[0\] = \S+\/keosd$/m, 'pgrep finds the JVM as keosd from its start');
      assert.equal(await chain.node.stop(), 0);
    });
  }
});
