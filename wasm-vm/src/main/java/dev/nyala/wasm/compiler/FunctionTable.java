package dev.nyala.wasm.compiler;

import dev.nyala.wasm.Trap;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.binary.WasmModule.Bounds;
import dev.nyala.wasm.binary.WasmModule.Elements;
import dev.nyala.wasm.runtime.Program;
import dev.nyala.wasm.runtime.SplitFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A module's table. No instruction can change it, so all runs share it.
 *
 * <p>A chain may allow billions of elements, and a tiny module may fill only the last. So the table
 * is kept as stretches of filled elements, and the gaps between them take no memory.
 */
final class FunctionTable implements Program {
  /** Gaps below this index stay in the first stretch, so a table of the default limit is one. */
  private static final int DENSE_ELEMENTS = 1024;

  private static final class Stretch {
    final long start;
    final int[] functions;

    // Filled on demand. A race is harmless: the objects have no state.
    final @Nullable Object[] elements;

    Stretch(long start, long end) {
      this.start = start;
      functions = new int[Math.toIntExact(end - start)];
      elements = new Object[functions.length];
      Arrays.fill(functions, WasmModule.NO_FUNCTION);
    }
  }

  private final ModuleLoader loader;
  private final boolean segmentsFit;
  private final NavigableMap<Long, Stretch> stretches = new TreeMap<>();

  /** Of the stretch at index 0, which {@code call_indirect} reaches without a search. */
  private final @Nullable Object[] firstElements;

  FunctionTable(WasmModule module, ModuleLoader loader) {
    this.loader = loader;
    Bounds bounds = module.table();
    segmentsFit =
        bounds == null
            || module.elements().stream().allMatch(segment -> endOf(segment) <= bounds.initial());
    List<Elements> segments = segmentsFit ? module.elements() : List.of();
    makeStretches(segments);
    // In the module's order, since a later segment overwrites an earlier one.
    segments.forEach(this::place);
    firstElements = stretchFor(0).elements;
  }

  private void makeStretches(List<Elements> segments) {
    var byOffset = new ArrayList<>(segments);
    byOffset.sort(Comparator.comparingLong(Elements::offset));
    long start = 0;
    long end = 0;
    for (Elements segment : byOffset) {
      if (segment.offset() > Math.max(end, DENSE_ELEMENTS)) {
        stretches.put(start, new Stretch(start, end));
        start = segment.offset();
      }
      end = Math.max(end, endOf(segment));
    }
    stretches.put(start, new Stretch(start, end));
  }

  private static long endOf(Elements segment) {
    return segment.offset() + segment.functions().size();
  }

  private void place(Elements segment) {
    Stretch stretch = stretchFor(segment.offset());
    int position = (int) (segment.offset() - stretch.start);
    for (int function : segment.functions()) {
      stretch.functions[position++] = function;
    }
  }

  /** The last stretch that starts at or before an index. One always starts at 0. */
  private Stretch stretchFor(long index) {
    return Objects.requireNonNull(stretches.floorEntry(index)).getValue();
  }

  boolean segmentsFit() {
    return segmentsFit;
  }

  void loadAll() {
    for (Stretch stretch : stretches.values()) {
      for (int position = 0; position < stretch.functions.length; position++) {
        if (stretch.functions[position] != WasmModule.NO_FUNCTION) {
          load(stretch, position);
        }
      }
    }
  }

  @Override
  public Object element(int index) {
    Object element = index >= 0 && index < firstElements.length ? firstElements[index] : null;
    return element != null ? element : find(Integer.toUnsignedLong(index));
  }

  private Object find(long index) {
    Stretch stretch = stretchFor(index);
    long position = index - stretch.start;
    if (position >= stretch.functions.length
        || stretch.functions[(int) position] == WasmModule.NO_FUNCTION) {
      throw new Trap(Trap.Kind.UNDEFINED_ELEMENT);
    }
    return load(stretch, (int) position);
  }

  private Object load(Stretch stretch, int position) {
    Object element = stretch.elements[position];
    if (element == null) {
      element = loader.instantiate(Names.TABLE_ELEMENT, stretch.functions[position]);
      stretch.elements[position] = element;
    }
    return element;
  }

  @Override
  public SplitFunction splitFunction(int function) {
    return loader.splitFunction(function);
  }
}
