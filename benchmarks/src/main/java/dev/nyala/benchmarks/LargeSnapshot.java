package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.ChainMaker;
import dev.nyala.benchmarks.chains.LargeState;
import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * Starts from a snapshot, reads rows from all over it, writes it again, and then produces on it.
 */
record LargeSnapshot(Workshop workshop, Path snapshot, long rows) implements Benchmark {
  private static final int READS = 2_000;

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    try (NodeProcess node = workshop.node(contender)) {
      Files.createSymbolicLink(node.folder().resolve("given.bin"), snapshot);
      Duration load =
          node.start(
              "--snapshot given.bin --read-mode irreversible --plugin eosio::producer_api_plugin");
      long began = System.nanoTime();
      Path written =
          Path.of(node.post("producer/create_snapshot", "").get("snapshot_name").string());
      Duration write = NodeProcess.since(began);
      require(
          Files.mismatch(node.folder().resolve(written), snapshot) == -1,
          "wrote another snapshot than it loaded");
      var random = new Random(1);
      for (int i = 0; i < READS; i++) {
        require(
            node.post(
                        "chain/get_table_rows",
                        Reads.balanceOf(LargeState.scope(random.nextLong(rows / 2))))
                    .get("rows")
                    .elements()
                    .size()
                == 1,
            "lost a row");
      }
      node.stop();
      node.start(Production.flags());
      Thread.sleep(Duration.ofSeconds(2));
      transfer(node);
      String size = String.format(Locale.ROOT, "%,d rows", rows);
      return List.of(
          Figure.seconds("Snapshot load, " + size, load),
          Figure.seconds("Snapshot write, " + size, write));
    }
  }

  private static void transfer(NodeProcess node) throws IOException, InterruptedException {
    var expiration = new TimePointSec(Instant.now().plusSeconds(60).getEpochSecond());
    PackedTransaction transfer =
        ChainMaker.sign(
            List.of(Workload.transfer(Workload.user(1), Workload.user(2), 1, "")),
            expiration,
            node.info().get("head_block_id").digest(),
            0);
    long blockNum =
        node.post("chain/send_transaction", Production.body(transfer))
            .get("processed")
            .get("block_num")
            .uint32();
    Thread.sleep(Duration.ofSeconds(3));
    require(
        node.info().get("last_irreversible_block_num").uint32() >= blockNum, "made no block final");
  }

  private static void require(boolean holds, String otherwise) throws IOException {
    if (!holds) {
      throw new IOException("The node " + otherwise);
    }
  }
}
