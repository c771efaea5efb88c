package dev.nyala.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A run of the load generator {@code wrk}, which takes less of the machine than one in Java would.
 */
final class Wrk {
  private static final Pattern RATE = Pattern.compile("Requests/sec: +([0-9.]+)");

  private final Process process;

  private Wrk(NodeProcess node, String route, String script, int connections, Duration time)
      throws IOException {
    Path file =
        Files.writeString(
            Files.createTempFile(node.folder(), "wrk", ".lua"), "wrk.method = 'POST'\n" + script);
    process =
        new ProcessBuilder(
                "wrk",
                "-t1",
                "-c" + connections,
                "-d" + time.toSeconds(),
                "--timeout",
                "30",
                "-s",
                file.toString(),
                node.address(route).toString())
            .redirectErrorStream(true)
            .start();
  }

  /** Posts one body again and again. */
  static Wrk repeating(NodeProcess node, String route, String body, Duration time)
      throws IOException {
    return new Wrk(node, route, "wrk.body = [[" + body.replace('\'', '"') + "]]", 16, time);
  }

  /** Posts the lines of a file, each once. */
  static Wrk sending(NodeProcess node, String route, Path lines, Duration time) throws IOException {
    return new Wrk(
        node,
        route,
        """
        local bodies = io.lines([[%s]])
        function request() return wrk.format(nil, nil, nil, assert(bodies(), 'too few bodies')) end
        """
            .formatted(lines),
        64,
        time);
  }

  /** Waits for the end, and gives the report. */
  @CanIgnoreReturnValue
  String finish() throws IOException, InterruptedException {
    String report = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException("wrk failed:\n" + report);
    }
    return report;
  }

  /** Waits for the end of a run in which every request must succeed. */
  double requestsPerSecond() throws IOException, InterruptedException {
    String report = finish();
    Matcher rate = RATE.matcher(report);
    if (report.contains("Non-2xx") || !rate.find()) {
      throw new IOException("Some requests failed:\n" + report);
    }
    return Double.parseDouble(rate.group(1));
  }
}
