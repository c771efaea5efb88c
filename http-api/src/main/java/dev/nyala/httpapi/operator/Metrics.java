package dev.nyala.httpapi.operator;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.TransactionOutcomes;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.chain.InfoRoutes;
import dev.nyala.platform.threads.ThreadTime;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.TransactionReceipt;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Prometheus metrics under nodeos's names. They are written by hand, since the client library would
 * rename the counters.
 */
public final class Metrics implements ChainListener {
  /** Each source gives values by their labels. */
  private record Family(String type, String help, List<Supplier<Map<String, Long>>> sources) {}

  private final class BlockCounters {
    final LongAdder blocks;
    final LongAdder transactions;
    final LongAdder cpu;
    final LongAdder net;
    final LongAdder elapsed;
    final LongAdder inTransactions;

    BlockCounters(String kind) {
      blocks = counter("nodeos_blocks_" + kind, "", "Blocks, " + kind);
      transactions = counter("nodeos_trxs_" + kind + "_total", "", "Transactions in those blocks");
      cpu = counter("nodeos_cpu_usage_us_total", label("block_type", kind), "CPU billed in blocks");
      net =
          counter(
              "nodeos_net_usage_us_total",
              label("block_type", kind),
              "NET billed in blocks, in bytes");
      elapsed =
          counter(
              "nodeos_" + kind + "_us_total",
              "",
              "Time from the start of those blocks to their end");
      inTransactions =
          counter(
              "nodeos_" + kind + "_elapsed_us_total",
              "",
              "Time in the transactions of those blocks");
    }
  }

  private final Map<String, Family> families = new ConcurrentSkipListMap<>();
  private final Map<String, LongAdder> requests = new ConcurrentHashMap<>();
  private final BlockCounters produced = new BlockCounters("produced");
  private final BlockCounters incoming = new BlockCounters("incoming");
  private final LongAdder latency =
      counter(
          "nodeos_incoming_us_block_latency",
          "",
          "Time from received blocks' timestamps to their execution");
  private final LongAdder scrapes =
      counter("exposer_scrapes_total", "", "Times these metrics were read");
  private final LongAdder scrapedBytes =
      counter("exposer_transferred_bytes_total", "", "The size of those readings");
  private final LongAdder speculativeBlocks =
      counter(
          "nodeos_blocks_speculative_num",
          "",
          "Spells between two blocks, in which transactions are tried");
  private final LongAdder scheduled =
      counter(
          "nodeos_scheduled_trxs_total",
          "",
          "Deferred transactions that waited, summed over produced blocks");
  private final TimeSplit times = new TimeSplit();
  private final TransactionOutcomes outcomes;
  private final InstantSource clock;

  public Metrics(Chain chain, TransactionPool pool, String version, String fullVersion) {
    clock = chain.runtime().loop();
    add(
        "nodeos_info",
        "gauge",
        String.join(
            ",",
            label("chain_id", chain.chainId().toString()),
            label(
                "earliest_available_block_num", String.valueOf(chain.blocks().earliestAvailable())),
            label("server_full_version_string", fullVersion),
            label("server_version", InfoRoutes.serverVersion(fullVersion)),
            label("server_version_string", version)),
        "What this node is",
        () -> 1);
    outcomes = pool.outcomes();
    addWork("produced", outcomes.produced(), times.produced);
    addWork("speculative", outcomes.speculative(), times.speculative);
    add(
        "nodeos_head_block_num",
        "gauge",
        "",
        "The head block",
        () -> chain.view().head().blockNum());
    add("nodeos_block_num", "gauge", "", "The head block", () -> chain.view().head().blockNum());
    add(
        "nodeos_last_irreversible",
        "gauge",
        "",
        "The last irreversible block",
        () -> chain.view().irreversible().blockNum());
    add(
        "nodeos_unapplied_transactions_total",
        "counter",
        "",
        "Transactions that wait for a block",
        pool::size);
    add(
        "nodeos_subjective_bill_account_size_total",
        "counter",
        "",
        "Accounts with a subjective bill",
        pool.billing()::accounts);
    add(
        "nyala_head_lag_milliseconds",
        "gauge",
        "",
        "The age of the head block",
        () -> clock.millis() - chain.view().head().timestamp().toTimePoint().millis());
    add(
        "nyala_backlog_blocks",
        "gauge",
        "",
        "Received blocks that wait for checks or execution",
        chain::backlog);
    ParallelExecution execution = chain.runtime().execution();
    String ranAhead = "Received transactions that ran ahead of their turn";
    add(
        "nyala_parallel_trxs_total",
        "counter",
        label("outcome", "kept"),
        ranAhead,
        execution::kept);
    add(
        "nyala_parallel_trxs_total",
        "counter",
        label("outcome", "repeated"),
        ranAhead,
        execution::repeated);
    add(
        "nyala_state_bytes",
        "gauge",
        "",
        "The size of the state file",
        chain.database()::sizeOnDisk);
    add(
        "nyala_heap_bytes",
        "gauge",
        "",
        "Heap in use",
        () -> Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
  }

  private void addWork(String kind, TransactionOutcomes.Tally tally, TimeSplit.Totals totals) {
    addWork(
        "num_success_trx", kind, "Transactions that succeeded", tally.succeeded().transactions());
    addWork(
        "success_trx_time_us",
        kind,
        "Time in transactions that succeeded",
        tally.succeeded().micros());
    addWork("num_failed_trx", kind, "Transactions that failed", tally.failed().transactions());
    addWork("fail_trx_time_us", kind, "Time in transactions that failed", tally.failed().micros());
    addWork("num_transient_trx", kind, "Read-only transactions and dry runs", totals.transients);
    addWork(
        "transient_trx_time_us",
        kind,
        "Time in read-only transactions and dry runs",
        totals.transientTime);
    addWork("total_time_us", kind, "All the time of the chain's thread", totals.total);
    addWork("idle_time_us", kind, "Time in which the chain's thread waited", totals.idle);
    addWork("other_time_us", kind, "Time in work other than transactions", totals.other);
  }

  private void addWork(String what, String kind, String help, LongAdder value) {
    add(
        "nodeos_%s_%s_block".formatted(what, kind),
        "counter",
        "",
        "%s, in %s blocks".formatted(help, kind),
        value::sum);
  }

  public void add(String name, String type, String labels, String help, LongSupplier value) {
    family(name, type, help).sources().add(() -> Map.of(labels, value.getAsLong()));
  }

  /** Gauges that come and go, by their labels. */
  public void addGauges(String name, String help, Supplier<Map<String, Long>> values) {
    family(name, "gauge", help).sources().add(values);
  }

  /** Counters that come and go, by their labels. */
  void addCounters(String name, String help, Supplier<Map<String, Long>> values) {
    family(name, "counter", help).sources().add(values);
  }

  private Family family(String name, String type, String help) {
    return families.computeIfAbsent(
        name, _ -> new Family(type, help, new CopyOnWriteArrayList<>()));
  }

  private LongAdder counter(String name, String labels, String help) {
    var counter = new LongAdder();
    add(name, "counter", labels, help, counter::sum);
    return counter;
  }

  public static String label(String name, String value) {
    return name
        + "=\""
        + value.replace("\\", "\\\\").replace("\"", "\\\"").replaceAll("\\p{Cc}", " ")
        + "\"";
  }

  public void onRequest(Route route) {
    requests
        .computeIfAbsent(
            route.path(),
            path -> counter("nodeos_http_requests_total", label("handler", path), "HTTP requests"))
        .increment();
  }

  @Override
  public void onBlockApplied(AppliedBlock applied) {
    BlockCounters counters = applied.produced() ? produced : incoming;
    counters.blocks.increment();
    counters.transactions.add(applied.block().transactions().size());
    long elapsed = TimeUnit.MICROSECONDS.convert(applied.elapsed());
    counters.elapsed.add(elapsed);
    counters.inTransactions.add(TimeUnit.MICROSECONDS.convert(applied.timeInTransactions()));
    speculativeBlocks.increment();
    times.onBlock(readTimes(), applied.produced(), elapsed);
    for (TransactionReceipt receipt : applied.block().transactions()) {
      counters.cpu.add(receipt.cpuUsageUs());
      counters.net.add(receipt.netUsageWords() * Long.BYTES);
    }
    if (applied.produced()) {
      scheduled.add(applied.root().rowCount(Tables.GENERATED_TRANSACTIONS));
    } else {
      latency.add(
          Math.max(
              0,
              TimePoint.of(clock.instant()).micros()
                  - applied.state().timestamp().toTimePoint().micros()));
    }
  }

  private TimeSplit.Reading readTimes() {
    return new TimeSplit.Reading(
        TimePoint.of(clock.instant()).micros(),
        TimeUnit.NANOSECONDS.toMicros(ThreadTime.nanos()),
        micros(outcomes.produced()),
        micros(outcomes.speculative()),
        outcomes.transients().transactions().sum(),
        outcomes.transients().micros().sum());
  }

  private static long micros(TransactionOutcomes.Tally tally) {
    return tally.succeeded().micros().sum() + tally.failed().micros().sum();
  }

  public Route route() {
    return new Route.Family("/v1/prometheus/", Category.PROMETHEUS, 200)
        .replying(
            "metrics",
            "Metrics in Prometheus's text format.",
            Body.NONE,
            _ -> Reply.text("text/plain; version=0.0.4", scrape()));
  }

  private String scrape() {
    scrapes.increment();
    var text = new StringBuilder();
    families.forEach(
        (name, family) -> {
          text.append(
              "# HELP %s %s\n# TYPE %s %s\n".formatted(name, family.help(), name, family.type()));
          var samples = new TreeMap<String, Long>();
          family.sources().forEach(source -> samples.putAll(source.get()));
          samples.forEach(
              (labels, value) ->
                  text.append(name)
                      .append(labels.isEmpty() ? " " : "{" + labels + "} ")
                      .append(value)
                      .append('\n'));
        });
    scrapedBytes.add(text.length());
    return text.toString();
  }
}
