package dev.nyala.node.dev;

import dev.nyala.config.ConfigException;
import dev.nyala.node.Lifetime;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.TimePoint;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code nyala dev} for a chain that a test starts. */
final class MemoryOptions {
  private static final Instant EARLIEST = Instant.parse("2019-01-01T00:00:00Z");
  private static final Instant LATEST = Instant.parse("2067-01-01T00:00:00Z");

  @Option(
      names = "--in-memory",
      description =
          "For tests: no files and no history, a block for each transaction, and a revert that takes no time. Implies --manual, --instant and --impersonate.")
  private boolean isOn;

  @Option(
      names = "--start-time",
      paramLabel = "TIME",
      description = "When a chain in memory begins. By default 2030-01-01T00:00:00Z.")
  private @Nullable String startTime;

  @Option(
      names = "--stop-with-input",
      description =
          "Stop when standard input closes, as it does when the program that began this ends.")
  private boolean stopsWithInput;

  boolean isOn() {
    return isOn;
  }

  /** Refuses what would be ignored. */
  void check(boolean hasDataDir, boolean hasOwnPast, List<String> nodeFlags) {
    if (startTime != null && (!isOn || hasOwnPast)) {
      throw new ConfigException(
          "--start-time is for a new chain with --in-memory. Move any other chain's time with /v1/dev/advance_time.");
    }
    Optional<String> idle =
        Stream.concat(
                nodeFlags.stream()
                    .filter(
                        flag ->
                            flag.matches(
                                "-(?!-http-|-access-control-|-max-body-size|-logconf)[-a-z].*")),
                hasDataDir ? Stream.of("--data-dir") : Stream.of())
            .findFirst();
    if (isOn && idle.isPresent()) {
      throw new ConfigException(
          "A chain in memory does not take "
              + idle.get().replaceFirst("=.*", "")
              + ". Leave that out, or --in-memory.");
    }
  }

  Instant startTime() {
    try {
      Instant time =
          startTime == null
              ? InMemoryChain.START
              : TimePoint.of(startTime.replaceFirst("Z$", "")).toInstant();
      if (!time.isBefore(EARLIEST) && !time.isAfter(LATEST)) {
        return time;
      }
    } catch (ChainException _) {
      // The same advice serves.
    }
    throw new ConfigException(
        "--start-time: give a time from " + EARLIEST + " to " + LATEST + ", in that form.");
  }

  /** Has the end of standard input stop the chain, if that was asked for. */
  void watchInput(Lifetime lifetime) {
    if (stopsWithInput) {
      Thread.ofPlatform()
          .daemon()
          .name("input")
          .start(
              () -> {
                try {
                  System.in.transferTo(OutputStream.nullOutputStream());
                } catch (IOException _) {
                  // An input that breaks has ended too.
                }
                lifetime.requestStop();
              });
    }
  }
}
