package dev.nyala.feeds.webhook;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The folder of records that the receiver refused as too large. Only the operator deletes them. */
record OversizedRecords(Path folder, int maxFiles, long maxBytes) {
  private static final int MAX_FILES = 10_000;
  private static final long MAX_BYTES = 1L << 30;

  OversizedRecords(Path folder) {
    this(folder, MAX_FILES, MAX_BYTES);
  }

  /** Empty if the folder has no room. Saving an id again replaces it. */
  Optional<Path> save(String id, Bytes record) throws IOException {
    Path file = Files.createDirectories(folder).resolve(id + ".json");
    List<Path> others =
        DurableFiles.list(folder).stream().filter(each -> !each.equals(file)).toList();
    long bytes = others.stream().mapToLong(each -> each.toFile().length()).sum();
    if (others.size() >= maxFiles || bytes + record.size() > maxBytes) {
      return Optional.empty();
    }
    DurableFiles.replace(file, record.unsafeArray());
    return Optional.of(file);
  }
}
