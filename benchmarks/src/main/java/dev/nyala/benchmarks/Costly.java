package dev.nyala.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.nyala.benchmarks.chains.ChainMaker;
import dev.nyala.benchmarks.chains.CostlyAction;
import dev.nyala.benchmarks.chains.CostlyChain;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Transactions that each take all the time that a main net gives one. nodeos produces them, and so
 * decides how large they are. Nyala produces the same; then both follow nodeos's blocks, and replay
 * them to the same state.
 */
final class Costly {
  private static final String HEADING =
      """
      | Action | Work | Bill: nodeos | Nyala | Block: nodeos | Nyala | Ratio | Memory: nodeos | Nyala |
      |---|---|--:|--:|--:|--:|--:|--:|--:|""";
  private static final String FLAGS =
      " --plugin eosio::producer_api_plugin --contracts-console --http-max-bytes-in-flight-mb -1";
  private static final int WARM_UPS = 2;
  private static final Pattern BILL =
      Pattern.compile("\"block_num\":(\\d+).*?\"cpu_usage_us\":(\\d+)");
  private static final Pattern OUT_OF_TIME =
      Pattern.compile("tx_cpu_usage_exceeded|deadline_exception");

  /** A transaction that nodeos took. The last call of each action is the one that counts. */
  private record Call(CostlyAction action, int times, PackedTransaction packed, long billMicros) {}

  private record Followed(Duration time, long peakBytes) {}

  private final Path work;
  private final CostlyChain chain;
  private final TimePointSec expiration =
      new TimePointSec(Instant.now().plus(Duration.ofMinutes(55)).getEpochSecond());
  private final List<Call> calls = new ArrayList<>();
  private final List<String> blocks = new ArrayList<>();
  private final List<String> integrityHashes = new ArrayList<>();

  Costly(Path work, CostlyChain chain) {
    this.work = work;
    this.chain = chain;
  }

  /** Returns the lines of a Markdown table, and throws if the nodes disagree. */
  List<String> run(Contender nodeos, Contender ours, Set<CostlyAction> actions)
      throws IOException, InterruptedException {
    try (NodeProcess source = producer(nodeos)) {
      for (CostlyAction action : actions) {
        choose(source, action);
      }
      collectBlocks(source);
      Map<CostlyAction, OptionalLong> ourBills = produce(ours);
      Map<CostlyAction, Followed> theirs = follow(nodeos);
      Map<CostlyAction, Followed> own = follow(ours);
      replay(ours, source);
      if (Set.copyOf(integrityHashes).size() != 1) {
        throw new IOException("The nodes ended in different states: " + integrityHashes);
      }
      var rows = new EnumMap<CostlyAction, String>(CostlyAction.class);
      for (Call call : calls) {
        CostlyAction action = call.action();
        rows.put(
            action,
            row(
                call,
                requireNonNull(ourBills.get(action)),
                requireNonNull(theirs.get(action)),
                requireNonNull(own.get(action))));
      }
      var lines = new ArrayList<>(List.of(HEADING));
      lines.addAll(rows.values());
      return lines;
    }
  }

  /** Small calls warm a node up. One that runs out of time is made smaller until it does not. */
  private void choose(NodeProcess nodeos, CostlyAction action)
      throws IOException, InterruptedException {
    int start = 0;
    for (int call = 0; call <= WARM_UPS; call++) {
      int times = call < WARM_UPS ? Math.ceilDiv(action.times(), 10) : action.times();
      for (int tries = 0; ; tries++, times = Math.max(1, times * 3 / 4)) {
        PackedTransaction packed =
            ChainMaker.sign(List.of(action.call(start, times)), expiration, chain.head(), tries);
        OptionalLong bill = send(nodeos, packed);
        if (bill.isPresent()) {
          calls.add(new Call(action, times, packed, bill.getAsLong()));
          break;
        }
        if (tries == 20) {
          throw new IOException("nodeos has no time for " + action + ". Is the machine busy?");
        }
      }
      start += times;
    }
  }

  private void collectBlocks(NodeProcess nodeos) throws IOException, InterruptedException {
    long last = nodeos.head();
    nodeos.awaitHead(last + 3, Duration.ofMillis(50));
    for (long number = chain.head().blockNum() + 1; number <= last; number++) {
      blocks.add(nodeos.text("chain/get_raw_block", "{\"block_num_or_id\":" + number + "}"));
    }
    nodeos.stop();
  }

  private Map<CostlyAction, OptionalLong> produce(Contender contender)
      throws IOException, InterruptedException {
    var bills = new EnumMap<CostlyAction, OptionalLong>(CostlyAction.class);
    try (NodeProcess node = producer(contender)) {
      for (Call call : calls) {
        bills.put(call.action(), send(node, call.packed()));
      }
    }
    return bills;
  }

  private Map<CostlyAction, Followed> follow(Contender contender)
      throws IOException, InterruptedException {
    var figures = new EnumMap<CostlyAction, Followed>(CostlyAction.class);
    try (NodeProcess node = NodeProcess.under(work, contender)) {
      node.start("--snapshot " + chain.snapshot() + FLAGS);
      long number = chain.head().blockNum();
      for (String block : blocks) {
        Followed followed = push(node, block, ++number);
        for (Call call : calls) {
          if (block.contains(call.packed().packedTrx().toHex())) {
            figures.put(call.action(), followed);
          }
        }
      }
      integrityHashes.add(node.integrityHash());
    }
    return figures;
  }

  private static Followed push(NodeProcess node, String block, long number)
      throws IOException, InterruptedException {
    try (var memory = new MemoryWatch(node.pid())) {
      return new Followed(node.pushBlock(block, number), memory.peakBytes());
    }
  }

  private void replay(Contender contender, NodeProcess source)
      throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.under(work, contender)) {
      node.copyLog(source.folder().resolve("data/blocks"));
      node.runTo(
          chain.head().blockNum() + blocks.size(),
          integrityHashes.getFirst(),
          "--force-all-checks --snapshot " + chain.snapshot() + FLAGS);
    }
  }

  private NodeProcess producer(Contender contender) throws IOException, InterruptedException {
    NodeProcess node = NodeProcess.under(work, contender);
    try {
      node.start(Production.flags() + " --snapshot " + chain.snapshot() + FLAGS);
      node.awaitHead(chain.head().blockNum() + 2, Duration.ofMillis(50));
      return node;
    } catch (IOException | InterruptedException failure) {
      node.close();
      throw failure;
    }
  }

  /** Returns the bill once the transaction has a block to itself, or none if time ran out. */
  private static OptionalLong send(NodeProcess node, PackedTransaction packed)
      throws IOException, InterruptedException {
    String reply = node.startOfReply("chain/send_transaction", Production.body(packed));
    Matcher bill = BILL.matcher(reply);
    if (bill.find()) {
      node.awaitHead(Long.parseLong(bill.group(1)), Duration.ofMillis(20));
      return OptionalLong.of(Long.parseLong(bill.group(2)));
    }
    if (!OUT_OF_TIME.matcher(reply).find()) {
      throw node.failure("refused a transaction with " + reply);
    }
    node.awaitHead(node.head() + 1, Duration.ofMillis(20));
    return OptionalLong.empty();
  }

  private static String row(Call call, OptionalLong ourBill, Followed theirs, Followed ours) {
    return String.format(
        Locale.ROOT,
        "| `%s` | %,d %s | %d ms | %s | %d ms | %d ms | %.2f | %d MB | %d MB |",
        call.action(),
        call.times(),
        call.action().work(),
        call.billMicros() / 1_000,
        ourBill.isPresent() ? ourBill.getAsLong() / 1_000 + " ms" : "too slow",
        theirs.time().toMillis(),
        ours.time().toMillis(),
        (double) theirs.time().toNanos() / ours.time().toNanos(),
        theirs.peakBytes() / 1_000_000,
        ours.peakBytes() / 1_000_000);
  }
}
