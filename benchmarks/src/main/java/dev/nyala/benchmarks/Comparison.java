package dev.nyala.benchmarks;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The runs of one benchmark, as rows of a Markdown table. */
final class Comparison {
  static final String HEADING =
      "| Work | nodeos | Nyala | Ratio | Spread of the ratio |\n|---|--:|--:|--:|--:|";

  private record Pair(Figure nodeos, Figure nyala) {
    /** Above 1, Nyala does better. */
    double ratio() {
      return nodeos.isRate() ? nyala.value() / nodeos.value() : nodeos.value() / nyala.value();
    }
  }

  private final Map<String, List<Pair>> byWork = new LinkedHashMap<>();

  void add(List<Figure> nodeos, List<Figure> nyala) {
    for (int i = 0; i < nodeos.size(); i++) {
      byWork
          .computeIfAbsent(nodeos.get(i).work(), _ -> new ArrayList<>())
          .add(new Pair(nodeos.get(i), nyala.get(i)));
    }
  }

  List<String> rows() {
    return byWork.values().stream().map(Comparison::row).toList();
  }

  private static String row(List<Pair> runs) {
    Figure first = runs.getFirst().nodeos();
    DoubleSummaryStatistics ratios = runs.stream().mapToDouble(Pair::ratio).summaryStatistics();
    String ratio =
        ratios.getMin() > 0 && Double.isFinite(ratios.getMax())
            ? String.format(
                Locale.ROOT,
                "%.2f | %.2f to %.2f",
                median(runs, Pair::ratio),
                ratios.getMin(),
                ratios.getMax())
            : " | ";
    return "| %s | %s %s | %s %3$s | %s |"
        .formatted(
            first.work(),
            number(median(runs, run -> run.nodeos().value())),
            first.unit(),
            number(median(runs, run -> run.nyala().value())),
            ratio);
  }

  private static double median(List<Pair> runs, ToDoubleFunction<Pair> measure) {
    double[] sorted = runs.stream().mapToDouble(measure).sorted().toArray();
    return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }

  private static String number(double value) {
    return String.format(
        Locale.ROOT, value >= 100 || value == Math.rint(value) ? "%,.0f" : "%.2f", value);
  }
}
