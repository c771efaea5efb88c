package dev.nyala.testing;

import dev.nyala.chain.inspect.FunctionCost;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What contracts did between {@link TestChain#startProfile} and {@link TestChain#stopProfile}. It
 * counts instructions and calls, not time, so the same test gives the same numbers. Immutable.
 */
public final class Profile {
  /**
   * One of a contract's functions that ran.
   *
   * @param name from the module's name section, or else such as {@code function 12}
   * @param self its own instructions
   * @param total those with its callees'
   * @param hostCalls those that it made itself
   */
  public record Function(
      String contract, String name, long calls, long self, long total, long hostCalls) {}

  private final dev.nyala.chain.inspect.Profile counts;

  Profile(dev.nyala.chain.inspect.Profile counts) {
    this.counts = counts;
  }

  /** The WebAssembly instructions that ran, in all contracts. */
  public long instructions() {
    return counts.instructions();
  }

  /** Those with the most instructions of their own first. */
  public List<Function> functions() {
    return counts.functions().stream()
        .filter(cost -> !cost.isHost())
        .map(
            cost ->
                new Function(
                    cost.contract(),
                    cost.name(),
                    cost.calls(),
                    cost.self(),
                    cost.total(),
                    cost.hostCalls()))
        .toList();
  }

  /** How often each host function was called, such as {@code db_get_i64}, by any contract. */
  public Map<String, Long> hostCalls() {
    return counts.functions().stream()
        .filter(FunctionCost::isHost)
        .collect(Collectors.toUnmodifiableMap(FunctionCost::name, FunctionCost::calls, Long::sum));
  }

  /** An HTML page that needs no other file. */
  public String flameGraph() {
    return counts.flameGraph();
  }

  /** Coverage by function and by line in lcov's form, of the contracts that have DWARF. */
  public String lcov() {
    return counts.lcov();
  }

  /** The tables of costs and of coverage, for people. Their form may change. */
  @Override
  public String toString() {
    return counts.table() + "\n" + counts.coverageTable();
  }
}
