package dev.nyala.wasm.profile;

import dev.nyala.wasm.debug.SourceLine;
import dev.nyala.wasm.debug.Symbols;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How often each part of one module has run. Not thread-safe. */
public final class Coverage {
  /**
   * One of the module's own functions.
   *
   * @param start its first line; null without DWARF
   * @param covered how many of its instructions have run at all
   */
  public record Function(
      String name, @Nullable SourceLine start, long calls, int covered, int instructions) {}

  private record Line(String file, int number) {}

  private final ModuleMap map;

  /** By block. An action runs a small part of a large module. */
  private final Map<Integer, Long> runs = new HashMap<>();

  public Coverage(ModuleMap map) {
    this.map = map;
  }

  static Coverage of(ModuleMap map, long[] runs) {
    var coverage = new Coverage(map);
    for (int block = 0; block < runs.length; block++) {
      if (runs[block] > 0) {
        coverage.runs.put(block, runs[block]);
      }
    }
    return coverage;
  }

  public ModuleMap map() {
    return map;
  }

  /** How many blocks have run. */
  public int size() {
    return runs.size();
  }

  /** Adds the counts of other runs of the same module. */
  public void add(Coverage other) {
    other.runs.forEach((block, count) -> runs.merge(block, count, Long::sum));
  }

  /** In the module's order, with those that never ran. */
  public List<Function> functions() {
    return blocksByFunction().stream().map(this::function).toList();
  }

  /**
   * For each file, how often each line that has code has run. Within one function, that is how
   * often the line's busiest instruction has.
   */
  public SortedMap<String, SortedMap<Integer, Long>> lines() {
    var files = new TreeMap<String, SortedMap<Integer, Long>>();
    for (List<Integer> function : blocksByFunction()) {
      var counts = new HashMap<Line, Long>();
      for (int block : function) {
        for (SourceLine line : linesOf(block)) {
          counts.merge(new Line(line.file(), line.line()), runsOf(block), Math::max);
        }
      }
      SourceLine start = startOf(function);
      if (start != null) {
        counts.putIfAbsent(new Line(start.file(), start.line()), runsOf(function.getFirst()));
      }
      counts.forEach(
          (line, count) ->
              files
                  .computeIfAbsent(line.file(), _ -> new TreeMap<>())
                  .merge(line.number(), count, Long::sum));
    }
    return files;
  }

  private Function function(List<Integer> blocks) {
    int covered = 0;
    int all = 0;
    for (int block : blocks) {
      int instructions = map.blocks().get(block).instructions();
      all += instructions;
      covered += runsOf(block) > 0 ? instructions : 0;
    }
    int function = map.blocks().get(blocks.getFirst()).function();
    return new Function(
        map.nameOf(function), startOf(blocks), runsOf(blocks.getFirst()), covered, all);
  }

  /** The compiler gives a function's own line to its locals, which end where its code starts. */
  private @Nullable SourceLine startOf(List<Integer> blocks) {
    return map.symbols().framesAt(map.blocks().get(blocks.getFirst()).start() - 1).getLast().line();
  }

  /** With the lines that call what was inlined there. */
  private Set<SourceLine> linesOf(int block) {
    var lines = new HashSet<SourceLine>();
    map.blocks()
        .forEachInstruction(
            map.blocks().get(block),
            position -> {
              for (Symbols.Frame frame : map.symbols().framesAt(position)) {
                if (frame.line() != null) {
                  lines.add(frame.line());
                }
              }
            });
    return lines;
  }

  private List<List<Integer>> blocksByFunction() {
    var functions = new ArrayList<List<Integer>>();
    for (int block = map.module().imports().size(); block < map.blocks().size(); block++) {
      if (map.blocks().get(block).isEntry()) {
        functions.add(new ArrayList<>());
      }
      functions.getLast().add(block);
    }
    return functions;
  }

  private long runsOf(int block) {
    return runs.getOrDefault(block, 0L);
  }
}
