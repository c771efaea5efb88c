package dev.nyala.wasm.debug;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** For each address, the innermost call that the compiler replaced by the callee's code. */
final class InlinedCalls {
  /** A definition refers to its declaration, which has the name. The bound ends a cycle. */
  private static final int MAX_REFERENCES = 4;

  /**
   * @param callee the offset of the function's entry
   * @param caller the inlined call that this one lies in
   */
  record Call(long callee, @Nullable SourceLine site, @Nullable Call caller) {}

  /** Each holds up to the next one. */
  private final NavigableMap<Long, Optional<Call>> byStart = new TreeMap<>();

  private final Map<Long, String> names = new HashMap<>();
  private final Map<Long, Long> declarations = new HashMap<>();

  /** A call must be added after the one that it lies in. */
  void add(Unit.Range range, Call call) {
    if (range.start() < range.end() && !Dwarf.isDropped(range.start())) {
      byStart.put(range.end(), Optional.ofNullable(at(range.end())));
      byStart.subMap(range.start(), range.end()).clear();
      byStart.put(range.start(), Optional.of(call));
    }
  }

  void name(long function, String name) {
    names.put(function, name);
  }

  void nameAs(long function, long declaration) {
    declarations.put(function, declaration);
  }

  @Nullable Call at(long address) {
    Map.Entry<Long, Optional<Call>> entry = byStart.floorEntry(address);
    return entry == null ? null : entry.getValue().orElse(null);
  }

  String nameOf(Call call) {
    long function = call.callee();
    for (int i = 0; i < MAX_REFERENCES; i++) {
      function = declarations.getOrDefault(function, function);
    }
    return names.getOrDefault(function, "?");
  }
}
