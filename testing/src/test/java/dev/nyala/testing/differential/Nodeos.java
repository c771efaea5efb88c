package dev.nyala.testing.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.processes.ChildJvm;
import dev.nyala.testing.scripted.ScriptedChain;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The nodeos at {@code NODEOS}, on a scripted chain whose blocks it replays with every check. */
final class Nodeos implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(10);
  private static final Duration BLOCK_PATIENCE = Duration.ofSeconds(30);
  private static final int BLOCK_MESSAGE = 7;
  private static final String FLAGS =
      "--data-dir . --config-dir . --replay-blockchain --force-all-checks --disable-replay-opts"
          + " --integrity-hash-on-stop"
          + " --resource-monitor-not-shutdown-on-threshold-exceeded ";

  private final Path log;
  private final int port;
  private final int p2pPort;
  private final Process process;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private Nodeos(Path folder, Genesis genesis, List<SignedBlock> blocks, String flags)
      throws IOException {
    Path blocksFolder = Files.createDirectories(folder.resolve("blocks"));
    try (BlockLog blockLog =
        BlockLog.open(blocksFolder, new LogLayout.Single(), EntryFraming.NODEOS)) {
      blockLog.begin(genesis);
      blockLog.append(blocks);
    }
    port = ChildJvm.freePort();
    p2pPort = ChildJvm.freePort();
    var command = new ArrayList<>(List.of(System.getenv("NODEOS")));
    command.addAll(
        List.of((FLAGS + flags + " --http-server-address 127.0.0.1:" + port).split(" ", -1)));
    command.add("--p2p-listen-endpoint=127.0.0.1:" + p2pPort);
    log = folder.resolve("log");
    process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  /** Returns its log, which it also leaves in the folder, with the hash that it ended at. */
  static String replay(Path folder, List<SignedBlock> blocks)
      throws IOException, InterruptedException {
    try (var nodeos =
        new Nodeos(
            folder, ScriptedChain.GENESIS, blocks, "--terminate-at-block " + blocks.size())) {
      var _ = nodeos.process.waitFor(PATIENCE);
      return Files.readString(nodeos.log, ISO_8859_1);
    }
  }

  /** It makes no block, and tries transactions on the last one. */
  static Nodeos serving(Path folder, List<SignedBlock> blocks, String... flags)
      throws IOException, InterruptedException {
    return serving(folder, ScriptedChain.GENESIS, blocks, flags);
  }

  static Nodeos serving(Path folder, Genesis genesis, List<SignedBlock> blocks, String... flags)
      throws IOException, InterruptedException {
    var nodeos =
        new Nodeos(
            folder,
            genesis,
            blocks,
            "--plugin eosio::chain_api_plugin --abi-serializer-max-time-ms 10000"
                + " --http-max-response-time-ms 20000"
                + Stream.of(flags).map(flag -> " " + flag).collect(Collectors.joining()));
    while (!nodeos.answers()) {
      if (nodeos.process.waitFor(Duration.ofMillis(100))) {
        throw new IOException("nodeos has stopped; see " + nodeos.log);
      }
    }
    return nodeos;
  }

  Json post(String route, String body) throws IOException, InterruptedException {
    return Json.parse(postForText(route, body));
  }

  /** Sends valid blocks as a peer does, each once the head has moved as far as it can. */
  void receive(List<SignedBlock> blocks) throws IOException, InterruptedException {
    try (var peer = new Socket(InetAddress.getLoopbackAddress(), p2pPort)) {
      for (SignedBlock block : blocks) {
        var frame =
            new ByteWriter()
                .writeUint32(1L + block.packedSize())
                .writeUint8(BLOCK_MESSAGE)
                .write(block);
        peer.getOutputStream().write(frame.toArray());
        Instant deadline = Instant.now().plus(BLOCK_PATIENCE);
        while (!hasSettledWith(block)) {
          if (process.waitFor(Duration.ofMillis(5)) || Instant.now().isAfter(deadline)) {
            throw new IOException("nodeos has not taken " + block + "; see " + log);
          }
        }
        // The head moves before the block's work is done, on the thread that this call waits for.
        post("chain/get_producer_schedule", "");
      }
    }
  }

  private boolean hasSettledWith(SignedBlock block) throws IOException, InterruptedException {
    if (!post("chain/get_block_header", "{\"block_num_or_id\":\"" + block.id() + "\"}").has("id")) {
      return false;
    }
    Json info = post("chain/get_info", "");
    return info.get("head_block_id").text().equals(info.get("fork_db_head_block_id").text());
  }

  /** Runs a transaction and keeps nothing of it. */
  Json compute(PackedTransaction transaction) throws IOException, InterruptedException {
    JsonContent packed = out -> TransactionJson.packed(out, transaction);
    return post("chain/compute_transaction", "{\"transaction\":" + packed.toJson() + "}");
  }

  String postForText(String route, String body) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/v1/" + route))
            .timeout(PATIENCE)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return http.send(request, HttpResponse.BodyHandlers.ofString()).body();
  }

  private boolean answers() throws InterruptedException {
    try {
      return post("chain/get_info", "").has("chain_id");
    } catch (IOException _) {
      return false;
    }
  }

  @Override
  public void close() {
    http.close();
    process.destroyForcibly().onExit().join();
  }
}
