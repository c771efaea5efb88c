package dev.nyala.benchmarks;

import static dev.nyala.benchmarks.Usage.megabytes;

import dev.nyala.benchmarks.chains.LargeState;
import dev.nyala.protocol.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Starts twice with {@code enable-account-queries}, and finds accounts by their keys. */
record AccountQueries(NodeProcess node, long accounts, Consumer<String> report) {
  private static final String FLAGS = "--enable-account-queries true";
  private static final int QUERIES = 2_000;

  void run() throws IOException, InterruptedException {
    LargeState.storePermissions(node.stateFolder(), accounts);
    long before = node.stateBytes();
    report.accept("First start: " + node.startMeasured(FLAGS));
    report.accept("The index takes " + megabytes(node.stateBytes() - before));
    node.stop();
    report.accept("Next start: " + node.startMeasured(FLAGS));
    var random = new Random(1);
    Usage start = Usage.of(node.pid());
    long began = System.nanoTime();
    for (int i = 0; i < QUERIES; i++) {
      find(random.nextLong(accounts));
    }
    report.accept(
        QUERIES + " queries: " + Usage.of(node.pid()).since(start).over(NodeProcess.since(began)));
  }

  private void find(long number) throws IOException, InterruptedException {
    String body = "{'keys':['" + LargeState.key(2 * number) + "']}";
    List<Json> found =
        node.post("chain/get_accounts_by_authorizers", body).get("accounts").elements();
    if (found.size() != 1
        || !found.getFirst().get("account_name").name().equals(LargeState.scope(number))) {
      throw node.failure("answered " + body + " with " + found);
    }
  }
}
