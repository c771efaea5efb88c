package dev.nyala.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.nyala.benchmarks.chains.ChainMaker;
import dev.nyala.benchmarks.chains.Keys;
import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Sends a producer transfers over HTTP as fast as it answers, and counts those in its blocks. */
final class Production implements Benchmark {
  /** How long each node is measured, and whether it serves reads meanwhile. */
  enum Trial {
    SPRINT(Duration.ofSeconds(15), Duration.ofSeconds(15), false),
    /** A minute of nodeos gives its rate and its bill; the slots at stake are Nyala's. */
    ENDURANCE(Duration.ofMinutes(1), Duration.ofMinutes(10), true);

    private final Duration nodeos;
    private final Duration nyala;
    private final boolean withReads;

    Trial(Duration nodeos, Duration nyala, boolean withReads) {
      this.nodeos = nodeos;
      this.nyala = nyala;
      this.withReads = withReads;
    }
  }

  private static final Duration WARM_UP = Duration.ofSeconds(15);
  private static final Name PAYEE = Workload.user(0);

  private final Workshop workshop;
  private final MadeChain chain;
  private final Trial trial;
  private final Path bodies;

  /** Signs the transfers, which are good for most of an hour. */
  Production(Workshop workshop, MadeChain chain, Trial trial, int perSecond) throws IOException {
    this.workshop = workshop;
    this.chain = chain;
    this.trial = trial;
    bodies = workshop.folder().resolve("transfers.jsonl");
    var expiration = new TimePointSec(Instant.now().plus(Duration.ofMinutes(59)).getEpochSecond());
    long seconds = WARM_UP.plus(trial.nyala).toSeconds();
    try (BufferedWriter out = Files.newBufferedWriter(bodies)) {

      for (long second = 0; second < seconds; second++) {
        for (String body :
            LongStream.range(second * perSecond, (second + 1) * perSecond)
                .parallel()
                .mapToObj(number -> transfer(number, expiration))
                .toList()) {
          out.append(body).append('\n');
        }
      }
    }
  }

  static String flags() {
    BlsPrivateKey finalizer = Keys.ofFinalizer(0);
    var producer = Keys.of(SystemNames.EOSIO);
    return "-e -p eosio --signature-provider %s=KEY:%s --signature-provider %s=KEY:%s"
        .formatted(
            producer.publicKey(), producer.reveal(), finalizer.publicKey(), finalizer.reveal());
  }

  static String body(PackedTransaction packed) {
    return "{\"signatures\":[\"%s\"],\"compression\":0,\"packed_context_free_data\":\"\",\"packed_trx\":\"%s\"}"
        .formatted(packed.signatures().getFirst(), packed.packedTrx().toHex());
  }

  private String transfer(long number, TimePointSec expiration) {
    Name from = Workload.user(1 + (int) (number % (Workload.USERS - 1)));
    return body(
        ChainMaker.sign(
            List.of(Workload.transfer(from, PAYEE, 1, "")), expiration, chain.head(), number));
  }

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    Duration time = contender.equals(workshop.nodeos()) ? trial.nodeos : trial.nyala;
    try (NodeProcess node = workshop.node(contender)) {
      node.copyLog(chain);
      node.start(flags());
      Thread.sleep(Duration.ofSeconds(2));
      var load =
          new ArrayList<>(
              List.of(Wrk.sending(node, "chain/send_transaction", bodies, WARM_UP.plus(time))));
      if (trial.withReads) {
        load.add(
            Wrk.repeating(node, "chain/get_table_rows", Reads.HUNDRED_ROWS, WARM_UP.plus(time)));
      }
      Thread.sleep(WARM_UP);
      long first = node.head();
      for (Wrk each : load) {
        each.finish();
      }
      long last = node.head() - 1;
      Thread.sleep(Duration.ofSeconds(3));
      node.stop();
      return figures(
          new FilePair(node.folder().resolve("data/blocks"), BlockLog.NAME), first, last);
    }
  }

  /** Of the blocks after {@code first}, up to {@code last}. */
  private List<Figure> figures(FilePair log, long first, long last) throws IOException {
    IntStream.Builder bills = IntStream.builder();
    long slots = 0;
    try (var scanner = LogScanner.open(log, first)) {
      long firstSlot = requireNonNull(scanner.next()).header().timestamp().slot();
      while (scanner.nextBlockNum() <= last) {
        SignedBlock block =
            SignedBlock.unpack(
                requireNonNull(scanner.next(), "the blocks did not become final").block());
        block.transactions().forEach(receipt -> bills.add((int) receipt.cpuUsageUs()));
        slots = block.header().timestamp().slot() - firstSlot;
      }
    }
    int[] sorted = bills.build().sorted().toArray();
    String work = trial.withReads ? "Under read traffic too: " : "";
    return List.of(
        Figure.rate(
            work + "Transfers accepted over HTTP and produced",
            "transactions",
            sorted.length,
            Duration.ofMillis(slots * BlockTimestamp.INTERVAL_MILLIS)),
        new Figure(work + "Median CPU billed for a transfer", "µs", sorted[sorted.length / 2]),
        new Figure(work + "Slots missed", "slots", slots - (last - first)));
  }
}
