package dev.nyala.statehistory;

import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Folders that earlier versions wrote for the first eight blocks of the {@link Recording}. */
public final class Fixtures {
  private Fixtures() {}

  public static void unpack(String name, Path folder) throws IOException {
    unpack(Fixtures.class, name, folder);
  }

  /** For a fixture that lies in the package of {@code owner}. */
  public static void unpack(Class<?> owner, String name, Path folder) throws IOException {
    try (var zip = new ZipInputStream(owner.getResourceAsStream(name + ".zip"))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        Path file = folder.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
      }
    }
  }

  public static byte[] contentOf(LogEntry entry) throws IOException {
    try (InputStream in = entry.open()) {
      return in.readAllBytes();
    }
  }
}
