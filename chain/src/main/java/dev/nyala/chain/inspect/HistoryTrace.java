package dev.nyala.chain.inspect;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.trace.AccountDelta;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A transaction as any node's history tells it, which is without its rows. */
public final class HistoryTrace {
  /** Far more than any chain allows. It bounds the recursion on a stranger's answer. */
  private static final int MAX_DEPTH = 200;

  private HistoryTrace() {}

  /** The tree of actions for people, from an answer of {@code /v1/history/get_transaction}. */
  public static String text(Json answer) {
    String costs =
        answer
            .find("trx")
            .flatMap(trx -> trx.find("receipt"))
            .map(
                receipt ->
                    "\nCPU %d us, NET %d bytes"
                        .formatted(
                            receipt.get("cpu_usage_us").uint32(),
                            receipt.get("net_usage_words").uint32() * Long.BYTES))
            .orElse("");
    return "Transaction %s in block %d, from the node's history, which lacks its rows%s\n%s"
        .formatted(
            answer.get("id").digest(),
            answer.get("block_num").uint32(),
            costs,
            ActionTree.detailed(stepsOf(answer.get("traces")).stream()));
  }

  /** Numbered anew, since a history's filter may have left any action out. */
  private static List<Recorded> stepsOf(Json traces) {
    var steps = new ArrayList<Recorded>();
    var byOrdinal = new HashMap<Long, Recorded>();
    for (Json trace :
        traces.list(each -> each).stream()
            .sorted(Comparator.comparingLong(HistoryTrace::ordinalOf))
            .toList()) {
      Recorded creator = byOrdinal.get(trace.get("creator_action_ordinal").uint32());
      steps.add(
          creator == null || creator.depth() == MAX_DEPTH
              ? new Recorded(steps.size() + 1, 0, 0, trace)
              : new Recorded(steps.size() + 1, creator.ordinal(), creator.depth() + 1, trace));
      if (ordinalOf(trace) > 0) {
        byOrdinal.put(ordinalOf(trace), steps.getLast());
      }
    }
    return steps;
  }

  private static long ordinalOf(Json trace) {
    return trace.get("action_ordinal").uint32();
  }

  private record Recorded(int ordinal, int creator, int depth, Json trace)
      implements ActionTree.Step {
    @Override
    public boolean hasFailed() {
      return false;
    }

    @Override
    public String title() {
      Json action = trace.get("act");
      Name receiver = trace.get("receiver").name();
      String name = action.get("account").name() + "::" + action.get("name").name();
      if (!receiver.equals(action.get("account").name())) {
        return "notifies " + receiver + (creator == 0 ? " of " + name : "");
      }
      return name
          + " "
          + action.get("authorization").list(AuthorityJson::readLevel)
          + " "
          + action.get("data").toJson();
    }

    @Override
    public String console() {
      return trace.get("console").text();
    }

    @Override
    public Stream<String> details() {
      Optional<Json> returned =
          trace
              .find("return_value_data")
              .or(() -> trace.find("return_value_hex_data").filter(hex -> !hex.text().isEmpty()));
      String ram =
          Inspection.describe(
              trace
                  .get("account_ram_deltas")
                  .list(
                      change ->
                          new AccountDelta(
                              change.get("account").name(), change.get("delta").int64()))
                  .stream());
      return Stream.concat(
          returned.map(value -> "returns " + value.toJson()).stream(),
          ram.isEmpty() ? Stream.of() : Stream.of("RAM " + ram));
    }
  }
}
