package dev.nyala.chain.inspect;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.wasm.profile.CallTree;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * What one function of one contract cost, wherever it was called from.
 *
 * @param self its own instructions
 * @param total those with its callees'; a recursive call counts once
 * @param hostCalls those that it made itself
 */
public record FunctionCost(
    String contract, String name, boolean isHost, long calls, long self, long total, long hostCalls)
    implements JsonContent {
  private static final Comparator<FunctionCost> COSTLIEST_FIRST =
      Comparator.comparingLong(FunctionCost::self)
          .thenComparingLong(FunctionCost::calls)
          .reversed();

  static List<FunctionCost> of(CallTree root) {
    var costs = new TreeMap<CallTree.Label, FunctionCost>();
    collect(root, new HashSet<>(), costs);
    return costs.values().stream().sorted(COSTLIEST_FIRST).toList();
  }

  /** Returns the node's instructions with its callees'. */
  @CanIgnoreReturnValue
  private static long collect(
      CallTree node, Set<CallTree.Label> running, Map<CallTree.Label, FunctionCost> costs) {
    CallTree.Label label = node.label();
    boolean isOutermost = running.add(label);
    long total = node.instructions();
    long hostCalls = 0;
    for (CallTree callee : node.children()) {
      total += collect(callee, running, costs);
      hostCalls += callee.label().kind() == CallTree.Kind.HOST_FUNCTION ? callee.calls() : 0;
    }
    if (isOutermost) {
      running.remove(label);
    }
    if (label.kind() != CallTree.Kind.GROUP) {
      boolean isHost = label.kind() == CallTree.Kind.HOST_FUNCTION;
      costs.merge(
          label,
          new FunctionCost(
              label.owner(),
              label.name(),
              isHost,
              node.calls(),
              node.instructions(),
              isOutermost ? total : 0,
              hostCalls),
          FunctionCost::plus);
    }
    return total;
  }

  private FunctionCost plus(FunctionCost other) {
    return new FunctionCost(
        contract,
        name,
        isHost,
        calls + other.calls,
        self + other.self,
        total + other.total,
        hostCalls + other.hostCalls);
  }

  @Override
  public void write(JsonWriter out) {
    out.beginObject().field("contract", contract).field("name", name).field("is_host", isHost);
    out.field("calls", calls).field("self", self).field("total", total);
    out.field("host_calls", hostCalls).endObject();
  }
}
