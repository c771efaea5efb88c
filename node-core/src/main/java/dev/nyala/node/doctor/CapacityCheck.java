package dev.nyala.node.doctor;

import static dev.nyala.node.doctor.Finding.Severity.OK;
import static dev.nyala.node.doctor.Finding.Severity.PROBLEM;
import static dev.nyala.node.doctor.Finding.Severity.WARNING;

import com.sun.management.OperatingSystemMXBean;
import dev.nyala.config.Settings;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.node.storage.DiskMonitor;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.files.StorageException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Weighs memory and disks against the state. All sizes are in bytes.
 *
 * @param stateToLoad what loading the given snapshot will add to the state's disk
 */
record CapacityCheck(long heap, long memory, long state, long stateToLoad, List<Disk> disks) {
  /** The costliest transactions are tested with this much. */
  private static final long MIN_HEAP = 512 << 20;

  /** From this size of state on, the caches want a gigabyte. */
  private static final long LARGE_STATE = 4L << 30;

  /** The state file's branch pages, which every read passes, are about a hundredth of it. */
  private static final int STATE_PER_CACHE = 50;

  /** A state file is about this many times its snapshot. */
  private static final double STATE_PER_SNAPSHOT = 2.5;

  private static final Pattern REMOTE = Pattern.compile("nfs.*|cifs|smb.*|9p|fuse\\.sshfs");

  /** A file system that the node writes to, and the room that the node insists on there. */
  record Disk(Path folder, String type, long free, long reserve, boolean holdsState) {}

  static CapacityCheck measure(Settings settings) {
    Folders folders = Folders.of(settings);
    long snapshot =
        settings.path(ChainOptions.SNAPSHOT).map(file -> file.toFile().length()).orElse(0L);
    var disks = new LinkedHashMap<FileStore, Disk>();
    for (Path folder :
        List.of(folders.state(), folders.blocks(), folders.snapshots(), folders.data())) {
      StorageException.running(folder, () -> addDisk(settings, folder, disks));
    }
    return new CapacityCheck(
        Runtime.getRuntime().maxMemory(),
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize(),
        folders.database().resolve("data.mdb").toFile().length(),
        (long) (snapshot * STATE_PER_SNAPSHOT),
        List.copyOf(disks.values()));
  }

  private static void addDisk(Settings settings, Path folder, LinkedHashMap<FileStore, Disk> disks)
      throws IOException {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing)) {
      existing = existing.resolve("..").normalize();
    }
    FileStore store = Files.getFileStore(existing);
    long reserve = DiskMonitor.reserveOf(settings, store.getTotalSpace());
    disks.putIfAbsent(
        store, new Disk(folder, store.type(), store.getUsableSpace(), reserve, disks.isEmpty()));
  }

  List<Finding> findings() {
    var findings = new ArrayList<>(List.of(memoryFinding()));
    disks.forEach(disk -> findings.add(findingOf(disk)));
    return findings;
  }

  private Finding memoryFinding() {
    long size = state + stateToLoad;
    long wanted = size < LARGE_STATE ? MIN_HEAP : 2 * MIN_HEAP;
    if (heap < wanted) {
      return PROBLEM.of(
          "A heap of %s is too small for a state of %s on a public chain. Set"
              + " NYALA_JAVA_OPTS=-Xmx%dm or more.",
          text(heap), text(size), wanted >> 20);
    }
    if (heap > memory) {
      return PROBLEM.of(
          "The heap may grow to %s, and there is only %s of memory. Lower -Xmx in NYALA_JAVA_OPTS.",
          text(heap), text(memory));
    }
    if (memory - heap < size / STATE_PER_CACHE) {
      return WARNING.of(
          "The heap leaves %s to cache a state of %s, so most rows will take several reads of the"
              + " disk. Add memory, or lower -Xmx.",
          text(memory - heap), text(size));
    }
    return OK.of(
        "The heap may grow to %s, of %s of memory. The state takes %s.",
        text(heap), text(memory), text(size));
  }

  private Finding findingOf(Disk disk) {
    long room = disk.free() - disk.reserve() - (disk.holdsState() ? stateToLoad : 0);
    if (disk.holdsState() && REMOTE.matcher(disk.type()).matches()) {
      return PROBLEM.of(
          "%s is on %s, where the state cannot work. Move it to a local disk.",
          disk.folder(), disk.type());
    }
    if (room < 0) {
      return PROBLEM.of(
          "The disk of %s lacks %s for the state and for the %s that must stay free. Free some"
              + " space, or change resource-monitor-space-threshold.",
          disk.folder(), text(-room), text(disk.reserve()));
    }
    if (disk.holdsState() && room < state + stateToLoad) {
      return WARNING.of(
          "The disk of %s has %s to spare, and writing a snapshot can take as much as the state,"
              + " %s. Free some space.",
          disk.folder(), text(room), text(state + stateToLoad));
    }
    return OK.of("The disk of %s has %s to spare.", disk.folder(), text(room));
  }

  private static String text(long bytes) {
    return bytes < 1L << 30
        ? (bytes >> 20) + " MiB"
        : String.format(Locale.ROOT, "%.1f GiB", (double) bytes / (1L << 30));
  }
}
