package dev.nyala.testing.feeds;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.feeds.elasticsearch.ElasticsearchSettings;
import dev.nyala.feeds.http.HttpCalls;
import dev.nyala.feeds.http.HttpTarget;
import dev.nyala.testing.processes.ChildJvm;
import dev.nyala.testing.processes.ChildProcess;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A real Elasticsearch on loopback, which takes only TLS and credentials. */
final class ElasticsearchServer implements Server {
  /** A request that is larger gets 429. */
  static final int INDEXING_MEMORY_BYTES = 2 << 20;

  private static final int MAX_HITS = 10_000;

  private final int port = ChildJvm.freePort();
  private final Path certificate;
  private final HttpCalls calls;
  private final ChildProcess process;

  ElasticsearchServer(Path folder) throws Exception {
    Path home =
        Programs.require(
            Optional.ofNullable(System.getenv("ELASTICSEARCH_HOME")).map(Path::of),
            "set ELASTICSEARCH_HOME to run this");
    Path config = Files.createDirectory(folder.resolve("config"));
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    certificate = Programs.certificateIn(config);
    Files.copy(home.resolve("config/log4j2.properties"), config.resolve("log4j2.properties"));
    Files.writeString(
        config.resolve("jvm.options"),
        "-Xms512m\n-Xmx512m\n-XX:TieredStopAtLevel=1\n-XX:+UseSerialGC\n-Djava.io.tmpdir="
            + temporary);
    Files.writeString(config.resolve("users"), "admin:hunter2\nfeed:hunter2\n");
    Files.writeString(config.resolve("users_roles"), "superuser:admin\nfeed:feed\n");
    Files.writeString(
        config.resolve("roles.yml"),
        "feed: {indices: [{names: ['nyala*'], privileges: [manage, read, write]}]}\n");
    Files.writeString(
        config.resolve("elasticsearch.yml"),
        """
        path: {data: %1$s/data, logs: %1$s/logs}
        discovery.type: single-node
        network.host: 127.0.0.1
        http.port: %2$d
        transport.port: %3$d
        cluster.routing.allocation.disk.threshold_enabled: false
        indexing_pressure.memory.limit: %4$db
        xpack.security.enabled: true
        xpack.security.http.ssl: {enabled: true, key: key.pem, certificate: cert.pem}
        """
            .formatted(folder, port, ChildJvm.freePort(), INDEXING_MEMORY_BYTES));
    Programs.handOver(folder);
    var builder =
        new ProcessBuilder(
            Programs.unprivileged(List.of(home.resolve("bin/elasticsearch").toString())));
    builder
        .environment()
        .putAll(
            Map.of(
                "ES_JAVA_HOME",
                System.getProperty("java.home"),
                "ES_PATH_CONF",
                config.toString(),
                "ES_TMPDIR",
                temporary.toString(),
                "CLI_JAVA_OPTS",
                "-XX:TieredStopAtLevel=1"));
    process = new ChildProcess(builder, folder.resolve("elasticsearch.log"));
    calls = new HttpCalls(as("admin:hunter2"), Duration.ofMinutes(2));
    restart();
  }

  HttpTarget as(String credentials) throws IOException {
    return HttpTarget.parse("https://" + credentials + "@127.0.0.1:" + port)
        .trusting(Files.readString(certificate));
  }

  /** For a user with no more rights than the manual asks for. */
  ElasticsearchSettings prefix(String prefix) throws IOException {
    return new ElasticsearchSettings(as("feed:hunter2"), prefix);
  }

  /** The body has single quotes for double ones. */
  @CanIgnoreReturnValue
  JsonNode call(String method, String path, String body) throws IOException {
    HttpResponse<String> reply =
        calls.send(
            HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + port + "/" + path))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"'))),
            HttpResponse.BodyHandlers.ofString());
    if (reply.statusCode() / 100 != 2) {
      throw new IOException(reply.body());
    }
    return JsonMapper.shared().readTree(reply.body());
  }

  List<JsonNode> search(String index, String query) throws IOException {
    call("POST", index + "/_refresh", "");
    String order = index.endsWith("actions") ? "global_sequence" : "block_num";
    return call(
            "POST",
            index + "/_search",
            "{'size': %d, 'sort': '%s', 'query': %s}".formatted(MAX_HITS, order, query))
        .at("/hits/hits")
        .valueStream()
        .map(hit -> hit.get("_source"))
        .toList();
  }

  List<JsonNode> all(String index) throws IOException {
    return search(index, "{'match_all': {}}");
  }

  /** The distribution for tests lacks a module without which it makes no API keys. */
  @Override
  public List<String> flags() {
    return List.of(
        "--elasticsearch-url=https://feed:hunter2@127.0.0.1:" + port,
        "--elasticsearch-ca-file=" + certificate,
        "--elasticsearch-follow-head");
  }

  @Override
  public void kill() {
    process.kill();
  }

  @Override
  public void restart() throws Exception {
    process.start();
    FeedNode.until(
        () -> {
          process.assertRunning();
          try {
            return call("GET", "_cluster/health?wait_for_status=yellow", "").has("status");
          } catch (IOException _) {
            Thread.sleep(200);
            return false;
          }
        });
  }

  @Override
  public List<String> actionsThrough(long blockNum) throws IOException {
    return Server.describe(all("nyala-actions"), blockNum);
  }

  @Override
  public void close() {
    calls.close();
    process.close();
  }
}
