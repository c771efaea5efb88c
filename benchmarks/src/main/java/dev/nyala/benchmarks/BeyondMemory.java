package dev.nyala.benchmarks;

import static dev.nyala.benchmarks.Usage.megabytes;

import dev.nyala.benchmarks.chains.ChainMaker;
import dev.nyala.benchmarks.chains.LargeState;
import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Loads, reads and writes a state that is several times the memory which the node may use. */
final class BeyondMemory {
  private static final String PRODUCER_API = " --plugin eosio::producer_api_plugin";
  private static final int READS = 2_000;
  private static final int TRANSFERS_PER_TRANSACTION = 10;
  private static final Duration PAUSE_BETWEEN_TRANSACTIONS = Duration.ofMillis(20);

  /** Three checkpoints, after which the state file has the spare pages that this load needs. */
  private static final Duration WARM_UP = Duration.ofSeconds(65);

  private final NodeProcess node;
  private final long accounts;
  private final long balances;
  private final Consumer<String> report;
  private final Random random = new Random(1);
  private long transactions;

  BeyondMemory(NodeProcess node, long accounts, long balances, Consumer<String> report) {
    this.node = node;
    this.accounts = accounts;
    this.balances = balances;
    this.report = report;
  }

  void run(Path snapshot) throws IOException, InterruptedException {
    Files.createSymbolicLink(node.folder().resolve("given.bin"), snapshot);
    report.accept(
        "Load: "
            + node.startMeasured("--snapshot given.bin --read-mode irreversible" + PRODUCER_API));
    report.accept(
        "The snapshot has %s, the state file %s"
            .formatted(megabytes(Files.size(snapshot)), megabytes(node.stateBytes())));
    readBalances();
    Path written = writeSnapshot("Write");
    if (Files.mismatch(written, snapshot) != -1) {
      throw node.failure("wrote another snapshot than it loaded");
    }
    Files.delete(written);
    node.stop();
    node.start(Production.flags() + PRODUCER_API);
    writeSnapshotUnderLoad();
  }

  /**
   * The first round brings in the branch pages. A balance is two rows: its table's, and its own.
   */
  private void readBalances() throws IOException, InterruptedException {
    for (int round = 1; round <= 3; round++) {
      Usage before = Usage.of(node.pid());
      for (int i = 0; i < READS; i++) {
        String body = Reads.balanceOf(LargeState.scope(random.nextLong(balances)));
        if (node.post("chain/get_table_rows", body).get("rows").elements().size() != 1) {
          throw node.failure("lost a row");
        }
      }
      double bytes = Usage.of(node.pid()).since(before).bytesRead() / (2.0 * READS);
      report.accept(
          String.format(Locale.ROOT, "Cold reads, round %d: %,.0f bytes a row", round, bytes));
    }
  }

  private Path writeSnapshot(String work) throws IOException, InterruptedException {
    Usage before = Usage.of(node.pid());
    long began = System.nanoTime();
    try (var memory = new MemoryWatch(node.pid())) {
      String name = node.post("producer/create_snapshot", "").get("snapshot_name").string();
      String usage = Usage.of(node.pid()).since(before).over(NodeProcess.since(began));
      report.accept(
          "%s: %s, %s of own memory".formatted(work, usage, megabytes(memory.peakBytes())));
      return node.folder().resolve(name);
    }
  }

  private void writeSnapshotUnderLoad() throws IOException, InterruptedException {
    Thread.sleep(Duration.ofSeconds(2));
    for (long began = System.nanoTime(); NodeProcess.since(began).compareTo(WARM_UP) < 0; ) {
      sendTransfers();
    }
    long bytesBefore = node.stateBytes();
    long headBefore = node.head();
    long transactionsBefore = transactions;
    var writing = new FutureTask<>(() -> writeSnapshot("Write under load"));
    Thread.ofPlatform().start(writing);
    while (!writing.isDone()) {
      sendTransfers();
    }
    try {
      Files.delete(writing.get());
    } catch (ExecutionException failure) {
      throw new IOException(failure.getCause());
    }
    report.accept(
        "Meanwhile: %d blocks, %d transfers, and the state file went from %s to %s"
            .formatted(
                node.head() - headBefore,
                (transactions - transactionsBefore) * TRANSFERS_PER_TRANSACTION,
                megabytes(bytesBefore),
                megabytes(node.stateBytes())));
  }

  /** To accounts all over the state, so that each dirties pages of its own. */
  private void sendTransfers() throws IOException, InterruptedException {
    List<Action> transfers =
        Stream.generate(() -> LargeState.scope(random.nextLong(accounts)))
            .limit(TRANSFERS_PER_TRANSACTION)
            .map(payee -> Workload.transfer(SystemNames.EOSIO, payee, 1, ""))
            .toList();
    var expiration = new TimePointSec(Instant.now().plusSeconds(60).getEpochSecond());
    node.post(
        "chain/send_transaction",
        Production.body(
            ChainMaker.sign(
                transfers, expiration, node.info().get("head_block_id").digest(), transactions++)));
    Thread.sleep(PAUSE_BETWEEN_TRANSACTIONS);
  }
}
