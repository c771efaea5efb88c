package dev.nyala.config.options;

import static dev.nyala.config.options.ValueType.COUNT;
import static dev.nyala.config.options.ValueType.PATH;
import static dev.nyala.config.options.ValueType.POSITIVE;

import java.util.Optional;

/** Where blocks and state are kept, and the guard on the disk's free space. */
public final class StorageOptions {
  public static final OptionGroup GROUP =
      new OptionGroup("Storage", Plugin.CHAIN, Plugin.RESOURCE_MONITOR);

  public static final Option<String> BLOCKS_DIR =
      GROUP.value("blocks-dir", PATH, "blocks", "The folder of the block log, in the data folder.");
  public static final Option<String> STATE_DIR =
      GROUP.value("state-dir", PATH, "state", "The folder of the state, in the data folder.");
  public static final Option<String> FINALIZERS_DIR =
      GROUP.value(
          "finalizers-dir", PATH, "finalizers", "The folder of safety.dat, in the data folder.");
  public static final Option<String> SNAPSHOTS_DIR =
      GROUP.value(
          "snapshots-dir", PATH, "snapshots", "The folder for snapshots, in the data folder.");
  public static final Option<Optional<Long>> BLOCKS_LOG_STRIDE =
      GROUP.optional(
          "blocks-log-stride",
          POSITIVE,
          "Start a new file after each block whose number is a multiple of this.");
  public static final Option<Optional<Long>> MAX_RETAINED_BLOCK_FILES =
      GROUP.optional(
          "max-retained-block-files",
          COUNT,
          "How many finished files are served; older ones go to the archive.");
  public static final Option<Optional<String>> BLOCKS_RETAINED_DIR =
      GROUP.optional(
          "blocks-retained-dir", PATH, "The folder of the finished files, in the blocks folder.");
  public static final Option<Optional<String>> BLOCKS_ARCHIVE_DIR =
      GROUP.optional(
          "blocks-archive-dir",
          PATH,
          "The archive folder, in the blocks folder; archive by default. If empty, old files are"
              + " deleted.");
  public static final Option<Optional<Long>> BLOCK_LOG_RETAIN_BLOCKS =
      GROUP.optional(
          "block-log-retain-blocks",
          COUNT,
          "Keep only this many of the newest blocks; 0 keeps no block log.");
  public static final Option<String> BLOCK_LOG_FORMAT =
      GROUP.value(
          "block-log-format",
          ValueType.oneOf("nodeos", "blog"),
          "nodeos",
          "The layout of a new block log: nodeos, or the length-prefixed blog, which nodeos cannot"
              + " read.");
  public static final Option<Long> MONITOR_INTERVAL_SECONDS =
      GROUP.value(
          "resource-monitor-interval-seconds",
          ValueType.number(1, 300),
          2,
          "How often the free disk space is checked.");
  public static final Option<Long> MONITOR_THRESHOLD =
      GROUP.value(
          "resource-monitor-space-threshold",
          ValueType.number(6, 99),
          90,
          "Stop when a disk is fuller than this percentage, and warn from 5 below.");
  public static final Option<Optional<Long>> MONITOR_ABSOLUTE_GB =
      GROUP.optional(
          "resource-monitor-space-absolute-gb",
          POSITIVE,
          "Stop when a disk has fewer GiB free, in place of the percentage.");
  public static final Option<Boolean> MONITOR_NOT_SHUTDOWN =
      GROUP.flag(
          "resource-monitor-not-shutdown-on-threshold-exceeded",
          "Only warn when a disk is too full.");
  public static final Option<Long> MONITOR_WARNING_INTERVAL =
      GROUP.value(
          "resource-monitor-warning-interval",
          ValueType.number(1, 450),
          30,
          "The checks between two warnings.");

  static {
    GROUP.inert("chain-state-db-size-mb", "The state file grows as needed.");
    GROUP.inert(
        "chain-state-db-guard-size-mb",
        "The state has no fixed size to run out of; resource-monitor-space-threshold guards the"
            + " disk.");
    GROUP.inert("database-map-mode", "The state is always an LMDB file behind a cache.");
  }

  private StorageOptions() {}
}
