package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.ChainMaker;
import dev.nyala.benchmarks.chains.Evm;
import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;

/** Sends a producer the same call again and again, after a setcode or a restart, for its bills. */
final class WarmUp implements Benchmark {
  /** nodeos's default runtime, eos-vm-jit, for every contract. */
  private static final String FLAGS = "--eos-vm-oc-enable none " + Production.flags();

  /** The last calls, whose median counts as warm. */
  private static final int WARM_CALLS = 100;

  /** In microseconds: what a transaction was billed, and how long its actions really took. */
  private record Cost(long billed, long taken) {}

  private final Workshop workshop;
  private final MadeChain chain;
  private final Evm evm;
  private final int calls;
  private long sent;

  WarmUp(Workshop workshop, MadeChain chain, Evm evm, int calls) {
    this.workshop = workshop;
    this.chain = chain;
    this.evm = evm;
    this.calls = Math.max(calls, WARM_CALLS);
  }

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    try (NodeProcess node = workshop.node(contender)) {
      node.copyLog(chain);
      node.start(FLAGS);
      for (List<Action> step : evm.setUp()) {
        send(node, step);
      }
      send(node, evm.redeployment());
      var figures = new ArrayList<>(series(node, "EVM call after a setcode", evm::call));
      restart(node);
      figures.addAll(series(node, "EVM call after a restart", n -> evm.call(calls + n)));
      restart(node);
      figures.addAll(series(node, "`buyrambytes` after a restart", _ -> ramPurchase()));
      restart(node);
      figures.addAll(
          series(
              node,
              "Transfer after a restart",
              _ -> Workload.transfer(Workload.user(1), Workload.user(2), 1, "")));
      return figures;
    }
  }

  private Action ramPurchase() {
    Name buyer = Workload.user(1);
    return workshop.contracts().system().call("buyrambytes", buyer, "['%s', '%1$s', 100]", buyer);
  }

  private static void restart(NodeProcess node) throws IOException, InterruptedException {
    Thread.sleep(Duration.ofSeconds(3)); // Until no block with a call is left to execute again.
    node.stop();
    node.start(FLAGS);
  }

  private List<Figure> series(NodeProcess node, String work, LongFunction<Action> call)
      throws IOException, InterruptedException {
    var costs = new ArrayList<Cost>();
    for (int number = 0; number < calls; number++) {
      costs.add(send(node, List.of(call.apply(number))));
    }
    List<Cost> early = costs.subList(2, WARM_CALLS);
    List<Cost> warm = costs.subList(calls - WARM_CALLS, calls);
    return List.of(
        micros(work + ": first bill", costs.getFirst().billed()),
        micros(work + ": third bill", early.getFirst().billed()),
        micros(
            work + ": highest bill from the third to the 100th",
            early.stream().mapToLong(Cost::billed).max().orElseThrow()),
        micros(work + ": warm bill", median(warm, Cost::billed)),
        micros(work + ": first time", costs.getFirst().taken()),
        micros(work + ": median time up to the 100th", median(early, Cost::taken)),
        micros(work + ": warm time", median(warm, Cost::taken)));
  }

  private Cost send(NodeProcess node, List<Action> actions)
      throws IOException, InterruptedException {
    var expiration = new TimePointSec(Instant.now().plus(Duration.ofMinutes(5)).getEpochSecond());
    Json trace =
        node.post(
                "chain/send_transaction",
                Production.body(ChainMaker.sign(actions, expiration, chain.head(), sent++)))
            .get("processed");
    return new Cost(
        trace.get("receipt").get("cpu_usage_us").int64(),
        trace.get("action_traces").list(action -> action.get("elapsed").int64()).stream()
            .mapToLong(Long::longValue)
            .sum());
  }

  private static long median(List<Cost> costs, ToLongFunction<Cost> part) {
    return costs.stream().mapToLong(part).sorted().toArray()[costs.size() / 2];
  }

  private static Figure micros(String work, long value) {
    return new Figure(work, "µs", (double) value);
  }
}
