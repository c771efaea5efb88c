package dev.nyala.testing.feeds;

import dev.nyala.node.command.Main;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.testing.processes.ChildJvm;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A producing node in a process of its own, which has feeds and is sent transactions all the while.
 */
final class BusyNode implements AutoCloseable {
  private static final PrivateKey GENESIS_KEY =
      PrivateKey.parse("5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3");
  private static final long SEND_INTERVAL_MILLIS = 50;

  final ChildJvm process;
  private final int actionsPerTransaction;
  private final String address;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();
  private long nonce;

  BusyNode(Path folder, int actionsPerTransaction, List<String> feedFlags) throws IOException {
    this.actionsPerTransaction = actionsPerTransaction;
    address = "127.0.0.1:" + ChildJvm.freePort();
    var flags = new ArrayList<>(feedFlags);
    flags.addAll(
        List.of(
            "--data-dir=" + folder.resolve("data"),
            "--config-dir=" + folder.resolve("config"),
            "--http-server-address=" + address,
            "--p2p-listen-endpoint=127.0.0.1:" + ChildJvm.freePort(),
            "--resource-monitor-not-shutdown-on-threshold-exceeded",
            "--enable-stale-production",
            "--producer-name=eosio",
            "--plugin=eosio::chain_api_plugin",
            "--plugin=eosio::trace_api_plugin",
            "--trace-no-abis",
            "--plugin=eosio::prometheus_plugin"));
    process = new ChildJvm(Main.class, flags, folder.resolve("node.log"));
    process.start();
    var _ =
        sender.scheduleWithFixedDelay(this::send, 0, SEND_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Empty while the node is down. */
  Optional<JsonNode> call(String route, String body) {
    return post(route, body).map(JsonMapper.shared()::readTree);
  }

  /** Each feed's value of a metric; none while the node is down. */
  List<Long> metric(String name) {
    return post("prometheus/metrics", "")
        .orElse("")
        .lines()
        .filter(line -> line.startsWith(name + "{"))
        .map(line -> Long.valueOf(line.substring(line.indexOf(' ') + 1)))
        .toList();
  }

  /** The actions as the trace API has them, in the form of {@link Server#describe}. */
  List<String> actionsThrough(long blockNum, boolean withOnblock) {
    return LongStream.rangeClosed(2, blockNum)
        .mapToObj(
            number -> call("trace_api/get_block", "{\"block_num\":" + number + "}").orElseThrow())
        .flatMap(block -> block.get("transactions").valueStream())
        .flatMap(
            transaction ->
                transaction
                    .get("actions")
                    .valueStream()
                    .filter(
                        action -> withOnblock || !action.get("action").asString().equals("onblock"))
                    .map(
                        action ->
                            Server.describe(
                                action.get("global_sequence"),
                                transaction.get("id").asString(),
                                action.get("data").asString())))
        .toList();
  }

  private Optional<String> post(String route, String body) {
    var request =
        HttpRequest.newBuilder(URI.create("http://" + address + "/v1/" + route))
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    try {
      return Optional.of(http.send(request, HttpResponse.BodyHandlers.ofString()).body());
    } catch (IOException _) {
      return Optional.empty();
    } catch (InterruptedException stopped) {
      throw new CancellationException(stopped.toString());
    }
  }

  /** Zero while the node is down. */
  long irreversible() {
    return call("chain/get_info", "")
        .map(info -> info.get("last_irreversible_block_num").asLong())
        .orElse(0L);
  }

  private void send() {
    call("chain/get_info", "")
        .ifPresent(
            info -> {
              List<Action> actions =
                  Stream.generate(
                          () ->
                              new Action(
                                  Name.of("eosio"),
                                  Name.of("nonce"),
                                  List.of(PermissionLevel.of("eosio", "active")),
                                  new ByteWriter().writeUint64(nonce++).toBytes()))
                      .limit(actionsPerTransaction)
                      .toList();
              var transaction =
                  Transaction.of(
                      new TimePointSec(Instant.now().plusSeconds(60).getEpochSecond()),
                      Digest.fromHex(info.get("last_irreversible_block_id").asString()),
                      actions);
              var body = new JsonWriter();
              TransactionJson.packed(
                  body,
                  PackedTransaction.sign(
                      transaction,
                      Digest.fromHex(info.get("chain_id").asString()),
                      List.of(GENESIS_KEY)));
              var _ = call("chain/send_transaction", body.toString());
            });
  }

  @Override
  public void close() {
    sender.shutdownNow();
    http.shutdownNow();
    process.close();
  }
}
