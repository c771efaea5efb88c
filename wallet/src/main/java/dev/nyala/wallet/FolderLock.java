package dev.nyala.wallet;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Spring's keosd locks the same file, so that no two of either kind write one wallet. */
record FolderLock(Path file, FileChannel channel, @Nullable Object fileKey) implements Closeable {
  static FolderLock take(Path folder) throws IOException {
    Path file = folder.resolve("wallet.lock");
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (channel.tryLock() == null) {
      channel.close();
      throw new IOException("another keosd uses " + folder + ". Stop it with `cleos wallet stop`.");
    }
    return new FolderLock(file, channel, keyOf(file));
  }

  /** False once the file has been deleted, even if another keosd has made a new one. */
  boolean isHeld() {
    try {
      return Objects.equals(fileKey, keyOf(file));
    } catch (IOException _) {
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private static @Nullable Object keyOf(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }
}
