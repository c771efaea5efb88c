package dev.nyala.node.progress;

import dev.nyala.platform.threads.Threads;
import java.io.Console;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shows the rate and the time left of long work: as a bar on a terminal, and elsewhere as a log
 * line now and then.
 */
public final class Progress implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final Duration LOG_INTERVAL = Duration.ofSeconds(10);
  private static final Duration BAR_INTERVAL = Duration.ofMillis(250);
  private static final long MEBIBYTE = 1 << 20;

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Threads.named("progress"));
  private final String task;
  private final String unit;
  private final long unitSize;
  private final long total;
  private final LongSupplier done;
  private final long startedNanos = System.nanoTime();
  private @Nullable ProgressBar bar;

  private Progress(String task, String unit, long unitSize, long total, LongSupplier done) {
    this.task = task;
    this.unit = unit;
    this.unitSize = unitSize;
    this.total = total;
    this.done = done;
  }

  /** {@code done} is asked from another thread. */
  public static Progress ofBytes(String task, long total, LongSupplier done) {
    return new Progress(task, "MiB", MEBIBYTE, total, done).start();
  }

  public static Progress ofBlocks(String task, long total, LongSupplier done) {
    return new Progress(task, "blocks", 1, total, done).start();
  }

  @SuppressWarnings("SystemConsoleNull") // JDK 25 returns null again where there is no terminal.
  private Progress start() {
    Console console = System.console();
    boolean onTerminal = console != null && console.isTerminal();
    long interval = (onTerminal ? BAR_INTERVAL : LOG_INTERVAL).toMillis();
    var _ =
        timer.scheduleAtFixedRate(
            onTerminal ? this::draw : this::log, interval, interval, TimeUnit.MILLISECONDS);
    return this;
  }

  private void draw() {
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(total)
              .setUnit(" " + unit, unitSize)
              .setStyle(ProgressBarStyle.ASCII)
              .showSpeed()
              .build();
    }
    bar.stepTo(done.getAsLong());
  }

  private void log() {
    long now = Math.min(done.getAsLong(), total);
    double perSecond = now * 1e9 / (System.nanoTime() - startedNanos);
    long secondsLeft = now == 0 ? 0 : (long) ((total - now) / perSecond);
    LOG.info(
        "{}: {} of {} {}, {} a second, about {} left",
        task,
        now / unitSize,
        total / unitSize,
        unit,
        Math.round(perSecond / unitSize),
        "%d:%02d:%02d".formatted(secondsLeft / 3600, secondsLeft / 60 % 60, secondsLeft % 60));
  }

  @Override
  public void close() {
    timer.close();
    if (bar != null) {
      bar.stepTo(done.getAsLong()).close();
    }
  }
}
