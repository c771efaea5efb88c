package dev.nyala.chain.snapshot;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStream;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;

/**
 * A snapshot's bytes, out of a plain file or the {@code .zst}, {@code .gz} or {@code .tar.gz} that
 * providers publish.
 */
public final class SnapshotInput implements AutoCloseable {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int JSON_START_BYTES = 64;
  private static final byte[] BINARY_MAGIC =
      new ByteWriter().writeUint32(Section.FILE_MAGIC).toArray();
  private static final int TAR_MAGIC_OFFSET = 257;
  private static final byte[] TAR_MAGIC = "ustar".getBytes(UTF_8);
  private static final byte[] GZIP_MAGIC = {0x1f, (byte) 0x8b};
  private static final byte[] ZSTD_MAGIC = {0x28, (byte) 0xb5, 0x2f, (byte) 0xfd};
  private static final byte[] SKIPPABLE_ZSTD_MAGIC = {0x50, 0x2a, 0x4d, 0x18};

  /** The window of {@code zstd --long=31}, the largest that the tool makes. */
  private static final int MAX_ZSTD_WINDOW_LOG = 31;

  private final Path path;
  private final FileChannel channel;

  private SnapshotInput(Path path, FileChannel channel) {
    this.path = path;
    this.channel = channel;
  }

  public static SnapshotInput open(Path path) {
    return new SnapshotInput(path, StorageException.getting(path, () -> FileChannel.open(path)));
  }

  public Path path() {
    return path;
  }

  public long size() {
    return StorageException.getting(path, channel::size);
  }

  /** How much of the file has been read. Any thread may ask. */
  public long position() {
    return StorageException.getting(path, channel::position);
  }

  /** Throws once the file has been closed, which is how another thread gives its loading up. */
  public void requireOpen() {
    if (!channel.isOpen()) {
      throw new StorageException(path, "was closed before it had been loaded.");
    }
  }

  /** Refuses the file for a fault in its contents. */
  public StorageException refusal(String fault) {
    return new StorageException(path, fault + ". Download it again, or use another.");
  }

  StorageException beyondThisRelease(String lack) {
    return new StorageException(
        path, "needs what this release lacks: " + lack + ". Run a release that has it.");
  }

  /** The kind of packing is told by content, since downloads get renamed. */
  InputStream unpacked() throws IOException {
    InputStream in =
        new BufferedInputStream(Channels.newInputStream(channel.position(0)), BUFFER_BYTES);
    if (holds(in, 0, GZIP_MAGIC)) {
      in = new BufferedInputStream(new GZIPInputStream(in, BUFFER_BYTES), BUFFER_BYTES);
    } else if (holds(in, 0, ZSTD_MAGIC) || holds(in, 0, SKIPPABLE_ZSTD_MAGIC)) {
      in =
          new BufferedInputStream(
              new ZstdInputStream(in).setLongMax(MAX_ZSTD_WINDOW_LOG), BUFFER_BYTES);
    }
    return holds(in, TAR_MAGIC_OFFSET, TAR_MAGIC) ? snapshotIn(new TarArchiveInputStream(in)) : in;
  }

  /** The first member that is a snapshot; an empty stream if there is none. */
  private static InputStream snapshotIn(TarArchiveInputStream archive) throws IOException {
    while (archive.getNextEntry() != null) {
      var member = new BufferedInputStream(archive, BUFFER_BYTES);
      if (isBinary(member) || isJsonSnapshot(member)) {
        return member;
      }
    }
    return new ByteArrayInputStream(new byte[0]);
  }

  static boolean isBinary(InputStream in) throws IOException {
    return holds(in, 0, BINARY_MAGIC);
  }

  /** Whether a stream that supports marks goes on with a JSON object. */
  static boolean isJson(InputStream in) throws IOException {
    return textAhead(in).matches("(?s)\\uFEFF?\\s*\\{.*");
  }

  /** An archive may hold other JSON too, such as a genesis file. */
  private static boolean isJsonSnapshot(InputStream in) throws IOException {
    return isJson(in) && textAhead(in).contains("\"magic_number\"");
  }

  private static String textAhead(InputStream in) throws IOException {
    in.mark(JSON_START_BYTES);
    byte[] ahead = in.readNBytes(JSON_START_BYTES);
    in.reset();
    return new String(ahead, UTF_8);
  }

  /** Whether these bytes lie that far ahead in a stream that supports marks. */
  private static boolean holds(InputStream in, int offset, byte[] expected) throws IOException {
    int length = offset + expected.length;
    in.mark(length);
    byte[] ahead = in.readNBytes(length);
    in.reset();
    return ahead.length == length
        && Arrays.equals(ahead, offset, length, expected, 0, expected.length);
  }

  @Override
  public void close() {
    StorageException.running(path, channel::close);
  }
}
