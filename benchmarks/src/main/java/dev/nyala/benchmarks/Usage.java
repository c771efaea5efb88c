package dev.nyala.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;

/** What a process has used so far: processor time, and bytes to and from the disk. Needs Linux. */
record Usage(Duration cpu, long bytesRead, long bytesWritten) {
  static Usage of(long pid) throws IOException {
    String io = Files.readString(Path.of("/proc/" + pid + "/io"));
    Duration cpu = ProcessHandle.of(pid).flatMap(p -> p.info().totalCpuDuration()).orElseThrow();
    return new Usage(cpu, field(io, "read_bytes"), field(io, "write_bytes"));
  }

  /** The processor time of the processes that this one has started and seen end. */
  static Duration cpuOfEndedChildren() throws IOException {
    String stat = Files.readString(Path.of("/proc/self/stat"));
    String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
    // cutime and cstime, in hundredths of a second.
    return Duration.ofMillis(10 * (Long.parseLong(afterName[13]) + Long.parseLong(afterName[14])));
  }

  Usage since(Usage earlier) {
    return new Usage(
        cpu.minus(earlier.cpu), bytesRead - earlier.bytesRead, bytesWritten - earlier.bytesWritten);
  }

  /** Describes work that took this long by the clock. */
  String over(Duration time) {
    return String.format(
        Locale.ROOT,
        "%.1f s, %.1f s of CPU, %s read, %s written",
        time.toMillis() / 1e3,
        cpu.toMillis() / 1e3,
        megabytes(bytesRead),
        megabytes(bytesWritten));
  }

  static String megabytes(long bytes) {
    return String.format(Locale.ROOT, "%,d MB", bytes / 1_000_000);
  }

  private static long field(String io, String name) {
    return Long.parseLong(io.replaceAll("(?s).*\n" + name + ": (\\d+).*", "$1"));
  }
}
