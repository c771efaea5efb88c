package dev.nyala.chain.inspect;

import com.google.errorprone.annotations.FormatMethod;
import dev.nyala.wasm.profile.Coverage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** A profile's tables, for a terminal. */
final class ProfileText {
  private static final int MAX_ROWS = 40;
  private static final int MAX_NAME_LENGTH = 120;

  private final StringBuilder text = new StringBuilder();

  private ProfileText() {}

  static String costs(List<FunctionCost> all) {
    List<FunctionCost> own = all.stream().filter(cost -> !cost.isHost()).toList();
    List<FunctionCost> host = all.stream().filter(FunctionCost::isHost).toList();
    long instructions = own.stream().mapToLong(FunctionCost::self).sum();
    var out = new ProfileText();
    out.line(
        "%,d instructions, %,d host calls",
        instructions, host.stream().mapToLong(FunctionCost::calls).sum());
    out.table(
        "%13s %6s %13s %9s %11s  %s"
            .formatted("self", "%", "total", "calls", "host calls", "function"),
        own,
        cost ->
            out.line(
                "%,13d %6.1f %,13d %,9d %,11d  %s",
                cost.self(),
                percent(cost.self(), instructions),
                cost.total(),
                cost.calls(),
                cost.hostCalls(),
                nameOf(cost)));
    out.table(
        "%13s  %s".formatted("calls", "host function"),
        host,
        cost -> out.line("%,13d  %s", cost.calls(), nameOf(cost)));
    return out.text.toString();
  }

  static String coverage(Collection<Profile.Covered> modules) {
    var out = new ProfileText();
    out.line("%13s %13s %13s  %s", "functions", "instructions", "lines", "contract");
    var neverCalled = new ArrayList<String>();
    for (Profile.Covered module : modules) {
      List<Coverage.Function> functions = module.coverage().functions();
      List<String> missed =
          functions.stream()
              .filter(each -> each.calls() == 0)
              .map(each -> module.name() + " " + shortened(each.name()))
              .toList();
      List<Long> lines =
          module.coverage().lines().values().stream()
              .flatMap(file -> file.values().stream())
              .toList();
      out.line(
          "%13s %12.1f%% %13s  %s",
          (functions.size() - missed.size()) + "/" + functions.size(),
          percent(
              functions.stream().mapToLong(Coverage.Function::covered).sum(),
              functions.stream().mapToLong(Coverage.Function::instructions).sum()),
          lines.isEmpty()
              ? "no DWARF"
              : lines.stream().filter(runs -> runs > 0).count() + "/" + lines.size(),
          module.name());
      neverCalled.addAll(missed);
    }
    out.table("Never called:", neverCalled, name -> out.line("  %s", name));
    return out.text.toString();
  }

  private <T> void table(String heading, List<T> rows, Consumer<T> row) {
    if (!rows.isEmpty()) {
      line("\n%s", heading);
    }
    rows.stream().limit(MAX_ROWS).forEach(row);
    if (rows.size() > MAX_ROWS) {
      line("  and %,d more", rows.size() - MAX_ROWS);
    }
  }

  @FormatMethod
  private void line(String format, Object... values) {
    text.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static double percent(long part, long whole) {
    return whole == 0 ? 0 : 100.0 * part / whole;
  }

  private static String nameOf(FunctionCost cost) {
    return cost.contract() + " " + shortened(cost.name());
  }

  /** A C++ template's name can fill a screen. */
  private static String shortened(String name) {
    return name.length() <= MAX_NAME_LENGTH ? name : name.substring(0, MAX_NAME_LENGTH) + "...";
  }
}
