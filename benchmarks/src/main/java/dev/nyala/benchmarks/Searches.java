package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;

/** Times searches of the chain of transfers, one at a time, from request to whole reply. */
record Searches(NodeProcess node, long blocks, int count) {
  /** Of each kind, before any is timed. */
  private static final int WARM_UPS = 100;

  private record Kind(String name, Function<Random, String> query) {}

  List<String> lines() throws IOException, InterruptedException {
    List<Kind> kinds =
        List.of(
            new Kind("An account's last 10", random -> "account=" + user(random)),
            new Kind(
                "100 of an account's, from a block on",
                random ->
                    "limit=100&sort=asc&account=%s&after=%d"
                        .formatted(user(random), block(random))),
            new Kind(
                "100 of a contract's, before a block",
                random -> "limit=100&filter=eosio.token:transfer&before=" + block(random)),
            new Kind(
                "Transfers from one account to another",
                random -> "transfer.from=%s&transfer.to=%s".formatted(user(random), user(random))),
            new Kind(
                "Transfers to an account with a memo",
                random ->
                    "transfer.to=%s&transfer.memo=%d"
                        .formatted(user(random), random.nextInt(1_000))));
    var random = new Random(1);
    for (Kind kind : kinds) {
      var _ = time(kind, random, WARM_UPS);
    }
    var lines = new ArrayList<String>();
    for (Kind kind : kinds) {
      lines.add(time(kind, random, count));
    }
    return lines;
  }

  private String time(Kind kind, Random random, int times)
      throws IOException, InterruptedException {
    long[] nanos = new long[times];
    long found = 0;
    Usage before = Usage.of(node.pid());
    for (int i = 0; i < times; i++) {
      long began = System.nanoTime();
      String reply = node.text("../v2/history/get_actions?" + kind.query().apply(random), "");
      nanos[i] = System.nanoTime() - began;
      Json answer = Json.parse(reply);
      if (answer.has("timed_out")) {
        throw node.failure("cut a search short");
      }
      found += answer.get("actions").elements().size();
    }
    Duration cpu = Usage.of(node.pid()).since(before).cpu();
    Arrays.sort(nanos);
    return String.format(
        Locale.ROOT,
        "%s: median %.1f ms, 99th percentile %.1f ms; on average %.1f ms of CPU and %.1f results",
        kind.name(),
        nanos[times / 2] / 1e6,
        nanos[times * 99 / 100] / 1e6,
        cpu.toNanos() / 1e6 / times,
        (double) found / times);
  }

  private static Name user(Random random) {
    return Workload.user(random.nextInt(Workload.USERS));
  }

  private long block(Random random) {
    return 1 + random.nextLong(blocks);
  }
}
