package dev.nyala.chain.inspect;

import dev.nyala.wasm.debug.SourceLine;
import dev.nyala.wasm.profile.Coverage;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Coverage as an lcov tracefile, which {@code genhtml}, editors and coverage services read. */
final class Lcov {
  private record Calls(int line, long count) {}

  /** A file that several modules share has their sum. */
  private record Source(SortedMap<String, Calls> functions, SortedMap<Integer, Long> lines) {}

  private final SortedMap<String, Source> byPath = new TreeMap<>();

  private Lcov() {}

  static String of(List<Coverage> modules) {
    var lcov = new Lcov();
    modules.forEach(lcov::add);
    var text = new StringBuilder();
    lcov.byPath.forEach((path, source) -> write(text, path, source));
    return text.toString();
  }

  private void add(Coverage module) {
    module
        .lines()
        .forEach(
            (path, lines) ->
                lines.forEach((line, runs) -> source(path).lines().merge(line, runs, Long::sum)));
    for (Coverage.Function function : module.functions()) {
      SourceLine start = function.start();
      if (start != null) {
        // A comma ends a name in some readers, and C++ names have them.
        source(start.file())
            .functions()
            .merge(
                function.name().replace(',', ';'),
                new Calls(start.line(), function.calls()),
                (one, other) -> new Calls(one.line(), one.count() + other.count()));
      }
    }
  }

  private Source source(String path) {
    return byPath.computeIfAbsent(path, _ -> new Source(new TreeMap<>(), new TreeMap<>()));
  }

  private static void write(StringBuilder text, String path, Source source) {
    text.append("TN:\nSF:" + path + "\n");
    source
        .functions()
        .forEach((name, calls) -> text.append("FN:" + calls.line() + "," + name + "\n"));
    source
        .functions()
        .forEach((name, calls) -> text.append("FNDA:" + calls.count() + "," + name + "\n"));
    text.append("FNF:" + source.functions().size() + "\n");
    text.append(
        "FNH:"
            + source.functions().values().stream().filter(calls -> calls.count() > 0).count()
            + "\n");
    source.lines().forEach((line, runs) -> text.append("DA:" + line + "," + runs + "\n"));
    text.append("LF:" + source.lines().size() + "\n");
    text.append("LH:" + source.lines().values().stream().filter(runs -> runs > 0).count() + "\n");
    text.append("end_of_record\n");
  }
}
