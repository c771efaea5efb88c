package dev.nyala.node.storage;

import dev.nyala.config.Settings;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.platform.threads.EventLoop;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the free space of the disks that the node writes to. */
public final class DiskMonitor {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final int WARNING_MARGIN_PERCENT = 5;

  private final Settings settings;
  private final List<Path> folders;
  private long checks;

  public DiskMonitor(Settings settings, List<Path> folders) {
    this.settings = settings;
    this.folders = folders;
  }

  /** Checks now and from then on, and tells {@code onFull} why the node has to stop. */
  public void watch(EventLoop loop, Consumer<String> onFull) {
    boolean mayWarn = checks++ % settings.get(StorageOptions.MONITOR_WARNING_INTERVAL) == 0;
    for (Path folder : folders) {
      if (Files.isDirectory(folder)) {
        check(folder, mayWarn).ifPresent(onFull);
      }
    }
    loop.schedule(
        settings.seconds(StorageOptions.MONITOR_INTERVAL_SECONDS), () -> watch(loop, onFull));
  }

  private Optional<String> check(Path folder, boolean mayWarn) {
    File disk = folder.toFile();
    long total = disk.getTotalSpace();
    long free = disk.getUsableSpace();
    Optional<Long> absolute =
        settings.get(StorageOptions.MONITOR_ABSOLUTE_GB).map(gibibytes -> gibibytes << 30);
    long least =
        absolute.orElse(total / 100 * (100 - settings.get(StorageOptions.MONITOR_THRESHOLD)));
    long margin = (absolute.isPresent() ? least : total) / 100 * WARNING_MARGIN_PERCENT;
    String state =
        "The disk of "
            + folder
            + " has "
            + (free >> 20)
            + " MiB free, and must keep "
            + (least >> 20)
            + " MiB. Free some space, or change resource-monitor-space-threshold.";
    if (free < least && !settings.get(StorageOptions.MONITOR_NOT_SHUTDOWN)) {
      return Optional.of(state);
    }
    if (free < least + margin && mayWarn) {
      LOG.warn("{}", state);
    }
    return Optional.empty();
  }
}
