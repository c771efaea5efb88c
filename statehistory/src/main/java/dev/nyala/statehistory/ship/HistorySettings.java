package dev.nyala.statehistory.ship;

import dev.nyala.blocklog.layout.LogLayout;
import java.nio.file.Path;
import java.util.Set;

/**
 * Which logs to keep, and how.
 *
 * @param debugTraces whether traces hold times, consoles and messages
 */
public record HistorySettings(
    Path folder, LogLayout layout, Set<LogKind> logs, boolean debugTraces) {}
