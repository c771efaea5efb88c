package dev.nyala.chain.inspect;

import dev.nyala.chain.execution.operation.Operation;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What one transaction's contracts have done so far. For the thread that runs it. */
final class Recording {
  /** What a contract did in one action, beyond what its trace says. */
  record Run(long cpuMicros, List<RowChange> rows) {}

  private final SortedMap<Integer, Run> byOrdinal = new TreeMap<>();
  private final @Nullable Profile profile;

  Recording(boolean isProfiled) {
    profile = isProfiled ? new Profile() : null;
  }

  void add(int ordinal, long cpuMicros, List<Operation> operations) {
    byOrdinal.put(ordinal, new Run(cpuMicros, RowChange.netOf(operations)));
  }

  SortedMap<Integer, Run> runs() {
    return byOrdinal;
  }

  @Nullable Profile profile() {
    return profile;
  }
}
