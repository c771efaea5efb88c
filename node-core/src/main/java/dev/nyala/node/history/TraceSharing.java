package dev.nyala.node.history;

import dev.nyala.config.Settings;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.statehistory.ship.HistorySettings;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Guards a log of traces that other stores point into. A file beside it remembers that they do,
 * since a later start may have neither the option nor those stores.
 */
final class TraceSharing {
  private static final String MARKER = "shared-traces";

  private TraceSharing() {}

  /**
   * Call it before the logs are opened or deleted.
   *
   * @param startsOver whether the chain is executed again from genesis, which writes the log anew
   */
  static void guard(Settings settings, HistorySettings logs, boolean startsOver) {
    Path marker = logs.folder().resolve(MARKER);
    boolean erases = settings.get(HistoryOptions.DELETE_STATE_HISTORY) && !startsOver;
    if (Files.exists(marker)) {
      if (erases || !logs.keepsAll()) {
        throw new StorageException(
            marker,
            "says that the trace API or the action history reads its traces from these logs, which this start would prune or erase. Keep the logs whole, or give those traces up by deleting this file.");
      }
    } else if (settings.get(HistoryOptions.SHARE_TRACES)) {
      StorageException.running(marker, () -> DurableFiles.replace(marker, new byte[0]));
    }
  }
}
