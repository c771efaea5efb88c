package dev.nyala.node.storage;

import dev.nyala.config.Settings;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.EventLoop;
import java.io.File;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches the free space of the disks that the node writes to. Its log lines begin as nodeos's do,
 * because operators' alerts search for them.
 */
public final class DiskMonitor {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final int WARNING_MARGIN_PERCENT = 5;

  private final Settings settings;
  private final List<Path> folders;
  private final Optional<Long> absoluteGibibytes;
  private final boolean stopsWhenFull;
  private long checks;

  public DiskMonitor(Settings settings, List<Path> folders) {
    this.settings = settings;
    this.folders = folders;
    absoluteGibibytes = settings.get(StorageOptions.MONITOR_ABSOLUTE_GB);
    stopsWhenFull = !settings.get(StorageOptions.MONITOR_NOT_SHUTDOWN);
  }

  /** The bytes that must stay free on a disk of this size. */
  public static long reserveOf(Settings settings, long totalBytes) {
    return settings
        .get(StorageOptions.MONITOR_ABSOLUTE_GB)
        .map(gibibytes -> gibibytes << 30)
        .orElse(totalBytes / 100 * (100 - settings.get(StorageOptions.MONITOR_THRESHOLD)));
  }

  /** Checks now and from then on, and tells {@code onFull} why the node has to stop. */
  public void watch(EventLoop loop, Consumer<String> onFull) {
    LOG.info(
        "Monitoring interval set to {} s", settings.get(StorageOptions.MONITOR_INTERVAL_SECONDS));
    LOG.info(
        "Space usage {}",
        absoluteGibibytes
            .map(gibibytes -> "absolute threshold set to " + gibibytes + " GiB")
            .orElse("threshold set to " + settings.get(StorageOptions.MONITOR_THRESHOLD) + "%"));
    LOG.info("Shutdown flag when threshold exceeded set to {}", stopsWhenFull);
    folders.forEach(folder -> LOG.info("{}'s file system to be monitored", folder));
    checkRepeatedly(loop, onFull);
  }

  private void checkRepeatedly(EventLoop loop, Consumer<String> onFull) {
    boolean mayWarn = checks++ % settings.get(StorageOptions.MONITOR_WARNING_INTERVAL) == 0;
    var warnedOf = new HashSet<FileStore>();
    for (Path folder : folders) {
      if (Files.isDirectory(folder)) {
        check(folder, mayWarn, warnedOf).ifPresent(onFull);
      }
    }
    loop.schedule(
        settings.seconds(StorageOptions.MONITOR_INTERVAL_SECONDS),
        () -> checkRepeatedly(loop, onFull));
  }

  private Optional<String> check(Path folder, boolean mayWarn, Set<FileStore> warnedOf) {
    File disk = folder.toFile();
    long total = disk.getTotalSpace();
    long free = disk.getUsableSpace();
    long least = reserveOf(settings, total);
    long margin = (absoluteGibibytes.isPresent() ? least : total) / 100 * WARNING_MARGIN_PERCENT;
    String warning =
        ("Space usage warning: %s's file system %s threshold. It has %d MiB free, and must keep %d"
                + " MiB. Free some space, or change resource-monitor-space-threshold.")
            .formatted(folder, free < least ? "exceeded" : "approaching", free >> 20, least >> 20);
    if (free < least && stopsWhenFull) {
      return Optional.of(warning);
    }
    if (free < least + margin
        && mayWarn
        && warnedOf.add(StorageException.getting(folder, () -> Files.getFileStore(folder)))) {
      LOG.warn("{}", warning);
    }
    return Optional.empty();
  }
}
