package dev.nyala.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node on loopback, in a folder that goes with it. */
final class NodeProcess implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofHours(1);
  private static final Duration BLOCK_PATIENCE = Duration.ofMinutes(1);

  /** Unless the flags give another value, nodeos has its optimizing compiler. */
  private static final String COMPILER_FLAG = "--eos-vm-oc-enable";

  /** Nyala needs none of these; they give nodeos room. */
  private static final String COMMON_FLAGS =
      "--chain-state-db-size-mb 20000"
          + " --resource-monitor-not-shutdown-on-threshold-exceeded --abi-serializer-max-time-ms"
          + " 5000 --http-max-response-time-ms 5000 --plugin eosio::chain_api_plugin";

  final int httpPort = freePort();
  final int p2pPort = freePort();
  final int shipPort = freePort();

  private final Contender contender;
  private final Path folder;
  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();
  private @Nullable Process process;

  private NodeProcess(Contender contender, Path folder) {
    this.contender = contender;
    this.folder = folder;
  }

  static NodeProcess under(Path work, Contender contender) throws IOException {
    return new NodeProcess(contender, Files.createTempDirectory(work, "node-"));
  }

  Path folder() {
    return folder;
  }

  Path stateFolder() {
    return folder.resolve("data/state/nyala");
  }

  long stateBytes() throws IOException {
    return Files.size(stateFolder().resolve("data.mdb"));
  }

  long pid() {
    return requireNonNull(process).pid();
  }

  void copyLog(MadeChain chain) throws IOException {
    copyLog(chain.folder());
  }

  void copyLog(Path source) throws IOException {
    Path blocks = Files.createDirectories(folder.resolve("data/blocks"));
    for (String file : List.of("blocks.log", "blocks.index")) {
      Files.copy(source.resolve(file), blocks.resolve(file));
    }
  }

  /** Returns the time from launch to the first answer. Flags are separated by spaces. */
  @CanIgnoreReturnValue
  Duration start(String flags) throws IOException, InterruptedException {
    long began = System.nanoTime();
    return awaitAnswer(launch(flags), began);
  }

  /** Describes what the node used from launch to the first answer. */
  String startMeasured(String flags) throws IOException, InterruptedException {
    long began = System.nanoTime();
    Process running = launch(flags);
    try (var memory = new MemoryWatch(pid())) {
      Duration time = awaitAnswer(running, began);
      return "%s, %s of own memory"
          .formatted(Usage.of(pid()).over(time), Usage.megabytes(memory.peakBytes()));
    }
  }

  private Duration awaitAnswer(Process running, long began)
      throws IOException, InterruptedException {
    while (!answers()) {
      if (running.waitFor(Duration.ofMillis(10)) || since(began).compareTo(PATIENCE) > 0) {
        throw failure("did not start");
      }
    }
    return since(began);
  }

  /**
   * Returns the time from launch to exit, once the node has logged that it reached the chain's
   * state.
   */
  Duration runTo(MadeChain chain, String flags) throws IOException, InterruptedException {
    return runTo(chain.blocks(), chain.integrityHash(), flags);
  }

  @CanIgnoreReturnValue
  Duration runTo(long block, String integrityHash, String flags)
      throws IOException, InterruptedException {
    long began = System.nanoTime();
    boolean exited =
        launch(flags + " --integrity-hash-on-stop --terminate-at-block " + block).waitFor(PATIENCE);
    Duration time = since(began);
    if (!exited || !log().contains(integrityHash)) {
      throw failure("did not reach the integrity hash " + integrityHash);
    }
    return time;
  }

  void stop() throws InterruptedException {
    requireNonNull(process).destroy();
    process.waitFor();
  }

  URI address(String route) {
    return URI.create("http://127.0.0.1:" + httpPort + "/v1/" + route).normalize();
  }

  /** The body may have ' for ". */
  @CanIgnoreReturnValue
  Json post(String route, String body) throws IOException, InterruptedException {
    return Json.parse(text(route, body.replace('\'', '"')));
  }

  String text(String route, String body) throws IOException, InterruptedException {
    HttpResponse<String> reply =
        http.send(request(route, body), HttpResponse.BodyHandlers.ofString());
    if (reply.statusCode() >= 300) {
      throw failure("answered " + route + " with " + reply.body());
    }
    return reply.body();
  }

  /** For a reply of any status, which may be too large to hold. */
  String startOfReply(String route, String body) throws IOException, InterruptedException {
    try (InputStream in =
        http.send(request(route, body), HttpResponse.BodyHandlers.ofInputStream()).body()) {
      var start = new String(in.readNBytes(1_000), ISO_8859_1);
      in.transferTo(OutputStream.nullOutputStream());
      return start;
    }
  }

  long head() throws IOException, InterruptedException {
    return info().get("head_block_num").uint32();
  }

  void awaitHead(long number, Duration pause) throws IOException, InterruptedException {
    for (long began = System.nanoTime(); head() < number; Thread.sleep(pause)) {
      if (since(began).compareTo(BLOCK_PATIENCE) > 0) {
        throw failure("did not reach block " + number);
      }
    }
  }

  /** Returns the time until the block, which is in JSON, has become the head. */
  Duration pushBlock(String block, long number) throws IOException, InterruptedException {
    long began = System.nanoTime();
    post("chain/push_block", block);
    awaitHead(number, Duration.ofMillis(1));
    return since(began);
  }

  String integrityHash() throws IOException, InterruptedException {
    return post("producer/get_integrity_hash", "").get("integrity_hash").string();
  }

  Json info() throws IOException, InterruptedException {
    return post("chain/get_info", "");
  }

  static Duration since(long nanoTime) {
    return Duration.ofNanos(System.nanoTime() - nanoTime);
  }

  private HttpRequest request(String route, String body) {
    return HttpRequest.newBuilder(address(route))
        .POST(HttpRequest.BodyPublishers.ofString(body))
        .build();
  }

  private Process launch(String flags) throws IOException {
    String addresses =
        "--data-dir data --config-dir config --http-server-address 127.0.0.1:%d --p2p-listen-endpoint 127.0.0.1:%d --state-history-endpoint 127.0.0.1:%d"
            .formatted(httpPort, p2pPort, shipPort);
    String compiler = flags.contains(COMPILER_FLAG) ? "" : COMPILER_FLAG + " all";
    Stream<String> words =
        Stream.of(
            String.join(" ", addresses, COMMON_FLAGS, compiler, flags).strip().split(" +", -1));
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of(contender.command().toString()), words).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile());
    builder.environment().putAll(contender.environment());
    process = builder.start();
    return process;
  }

  private boolean answers() throws IOException, InterruptedException {
    try (var _ = new Socket(InetAddress.getLoopbackAddress(), httpPort)) {
      return info().has("head_block_num");
    } catch (ConnectException _) {
      return false;
    }
  }

  private String log() throws IOException {
    return Files.readString(folder.resolve("log"), ISO_8859_1);
  }

  IOException failure(String what) throws IOException {
    String log = log();
    return new IOException(
        contender.name()
            + " "
            + what
            + ". Its log ends:\n"
            + log.substring(Math.max(0, log.length() - 2_000)));
  }

  private static int freePort() {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  @Override
  public void close() throws IOException {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
    http.close();
    DurableFiles.deleteTree(folder);
  }
}
