package dev.nyala.wasm.debug;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The source line of each address. */
final class LineTable {
  /** Each holds up to the next one. */
  private final NavigableMap<Long, Optional<SourceLine>> byStart = new TreeMap<>();

  /** Null stands for code that the compiler gave no line. */
  void add(long address, @Nullable SourceLine line) {
    byStart.put(address, Optional.ofNullable(line));
  }

  /** Ends a stretch of code, unless the next one is known to begin there. */
  void end(long address) {
    byStart.putIfAbsent(address, Optional.empty());
  }

  @Nullable SourceLine at(long address) {
    Map.Entry<Long, Optional<SourceLine>> entry = byStart.floorEntry(address);
    return entry == null ? null : entry.getValue().orElse(null);
  }
}
