package dev.nyala.feeds;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** Where a sink keeps its place, if its destination cannot. */
public final class CursorFile {
  private final Path file;

  public CursorFile(FeedSettings feed) {
    file = feed.folder().resolve("cursor.json");
  }

  public Optional<Bytes> read() throws IOException {
    try {
      return Optional.of(Bytes.wrap(Files.readAllBytes(file)));
    } catch (NoSuchFileException _) {
      return Optional.empty();
    }
  }

  /** Whole or not at all, and on the disk when it returns. */
  public void write(Bytes json) throws IOException {
    DurableFiles.replace(file, json.unsafeArray());
  }
}
