package dev.nyala.node.training;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.config.Settings;
import dev.nyala.node.Lifetime;
import dev.nyala.node.NodeCommand;
import dev.nyala.node.command.Main;
import dev.nyala.node.dev.BootSequence;
import dev.nyala.node.dev.DevCommand;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.action.StandardActions;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * A short life of a node on loopback: it produces, answers, replays and restarts. {@code
 * scripts/train} has the JVM record it, so that a real start finds its classes linked and its hot
 * methods profiled.
 */
public final class AotTraining {
  private static final int TRANSFERS = 2_000;
  private static final int TESTS = 300;
  private static final int TRANSFERS_PER_READ = 20;
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Name ALICE = Name.of("alice");

  private final int port;

  private AotTraining(int port) {
    this.port = port;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("nyala-training-");
    try {
      var training = new AotTraining(freePort());
      long blocks = training.produce(folder.resolve("dev"));
      training.test();
      training.replay(folder.resolve("dev/blocks"), folder, blocks);
    } finally {
      DurableFiles.deleteTree(folder);
    }
    Main.main(new String[] {"--version"}); // It ends the process.
  }

  /** Returns the number of an irreversible block. */
  private long produce(Path folder) throws IOException, InterruptedException {
    var lifetime = new Lifetime();
    Thread chain = start(lifetime, "--data-dir=" + folder, "--state-history-endpoint=");
    try {
      Json info = firstAnswer();
      for (int i = 0; i < TRANSFERS; i++) {
        post("chain/send_transaction", transfer(info, i));
        if (i % TRANSFERS_PER_READ == 0) {
          read();
        }
      }
      post("dev/produce_blocks", "{'count':40}");
      return post("chain/get_info", "").get("last_irreversible_block_num").uint32();
    } finally {
      lifetime.requestStop();
      chain.join();
    }
  }

  /** What a JavaScript test suite does. */
  private void test() throws IOException, InterruptedException {
    var lifetime = new Lifetime();
    Thread chain = start(lifetime, "--in-memory", "--accounts=alice,bob");
    try {
      var _ = firstAnswer();
      post("dev/save", "");
      for (int i = 0; i < TESTS; i++) {
        post("dev/revert", "{'id':1}");
        post("chain/get_raw_abi", "{'account_name':'eosio.token'}");
        post(
            "dev/push_actions",
            "{'actions':[{'account':'eosio.token','name':'transfer','authorization':[{'actor':'alice','permission':'active'}],'data':{'from':'alice','to':'bob','quantity':'1.0000 SYS','memo':''}}]}");
      }
    } finally {
      lifetime.requestStop();
      chain.join();
    }
  }

  private Thread start(Lifetime lifetime, String... flags) {
    String[] all =
        Stream.concat(Stream.of(flags), Stream.of("--http-server-address=127.0.0.1:" + port))
            .toArray(String[]::new);
    return Thread.ofPlatform()
        .start(() -> new CommandLine(new DevCommand(() -> lifetime)).execute(all));
  }

  private void replay(Path blocks, Path folder, long lastBlock) {
    for (long stop : List.of(lastBlock - 1, lastBlock)) {
      int status =
          NodeCommand.run(
              Settings.read(
                  List.of(
                      "--data-dir=" + folder,
                      "--config-dir=" + folder,
                      "--blocks-dir=" + blocks,
                      "--http-server-address=127.0.0.1:" + port,
                      "--p2p-listen-endpoint=127.0.0.1:0",
                      "--plugin=eosio::chain_api_plugin",
                      "--offer-key-value-tables",
                      "--force-all-checks",
                      "--integrity-hash-on-stop",
                      "--resource-monitor-not-shutdown-on-threshold-exceeded",
                      "--terminate-at-block=" + stop)));
      if (status != 0) {
        throw new IllegalStateException("the replay ended with status " + status);
      }
    }
  }

  private void read() throws IOException {
    post(
        "chain/get_block",
        "{'block_num_or_id':" + post("chain/get_info", "").get("head_block_num").uint32() + "}");
    post("chain/get_account", "{'account_name':'alice'}");
    post(
        "chain/get_table_rows",
        "{'json':true,'code':'eosio.token','scope':'alice','table':'accounts'}");
  }

  private static String transfer(Json info, int number) {
    Action action =
        StandardActions.transfer(
            BootSequence.TOKEN, ALICE, Name.of("bob"), Asset.of("0.0001 SYS"), "number " + number);
    PackedTransaction packed =
        PackedTransaction.sign(
            Transaction.of(
                new TimePointSec(Instant.now().plus(PATIENCE).getEpochSecond()),
                info.get("head_block_id").digest(),
                List.of(action)),
            info.get("chain_id").digest(),
            List.of(DevelopmentKeys.of(ALICE)));
    return "{'signatures':['%s'],'compression':0,'packed_context_free_data':'','packed_trx':'%s'}"
        .formatted(packed.signatures().getFirst(), packed.packedTrx().toHex());
  }

  private Json firstAnswer() throws IOException, InterruptedException {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (true) {
      try {
        return post("chain/get_info", "");
      } catch (ConnectException notYet) {
        if (Instant.now().isAfter(deadline)) {
          throw notYet;
        }
        Thread.sleep(Duration.ofMillis(50));
      }
    }
  }

  private Json post(String route, String body) throws IOException {
    var call =
        (HttpURLConnection)
            URI.create("http://127.0.0.1:" + port + "/v1/" + route)
                .toURL()
                .openConnection(Proxy.NO_PROXY);
    call.setDoOutput(true);
    call.setReadTimeout((int) PATIENCE.toMillis());
    call.getOutputStream().write(body.replace('\'', '"').getBytes(UTF_8));
    try (InputStream reply = call.getInputStream()) {
      return Json.parse(new String(reply.readAllBytes(), UTF_8));
    }
  }

  private static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
