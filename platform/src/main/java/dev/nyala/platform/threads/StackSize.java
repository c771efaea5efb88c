package dev.nyala.platform.threads;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How much stack a thread that runs contracts gets. A chain may raise {@code max_call_depth} at
 * will, and only the pages that are used are backed by memory, so it is large where address space
 * is free.
 */
final class StackSize {
  /** Room for 20,000 of the largest frames; the default limit is 251. */
  static final long BYTES_MIN = 256L << 20;

  static final long BYTES_MAX = 4L << 30;

  private static final String STRICT_OVERCOMMIT = "2";
  private static final Pattern UNLIMITED_SPACE = Pattern.compile("Max address space +unlimited");
  private static final Pattern TOTAL_MEMORY = Pattern.compile("MemTotal: +(\\d+) kB");

  private StackSize() {}

  /** By what Linux says of itself in that folder. */
  static long by(Path proc) {
    try {
      Matcher memory = TOTAL_MEMORY.matcher(Files.readString(proc.resolve("meminfo")));
      boolean isSpaceFree =
          UNLIMITED_SPACE.matcher(Files.readString(proc.resolve("self/limits"))).find()
              && !Files.readAllLines(proc.resolve("sys/vm/overcommit_memory"))
                  .contains(STRICT_OVERCOMMIT);
      return isSpaceFree && memory.find()
          ? Math.clamp(Long.parseLong(memory.group(1)) * 1_024 / 4, BYTES_MIN, BYTES_MAX)
          : BYTES_MIN;
    } catch (IOException notLinux) {
      return BYTES_MIN;
    }
  }
}
