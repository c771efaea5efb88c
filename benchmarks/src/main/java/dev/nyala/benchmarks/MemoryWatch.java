package dev.nyala.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Samples a process's own memory: its resident pages that no file backs. Needs Linux. */
final class MemoryWatch implements AutoCloseable {
  private static final Pattern ANONYMOUS = Pattern.compile("RssAnon:\\s+(\\d+) kB");
  private static final long PERIOD_MILLIS = 5;

  private final Path status;
  private final AtomicLong peakBytes = new AtomicLong();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  MemoryWatch(long pid) {
    status = Path.of("/proc/" + pid + "/status");
    var _ = timer.scheduleAtFixedRate(this::sample, 0, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
  }

  long peakBytes() {
    sample();
    return peakBytes.get();
  }

  private void sample() {
    try {
      Matcher size = ANONYMOUS.matcher(Files.readString(status));
      if (size.find()) {
        peakBytes.accumulateAndGet(Long.parseLong(size.group(1)) * 1_024, Math::max);
      }
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  @Override
  public void close() {
    timer.close();
  }
}
