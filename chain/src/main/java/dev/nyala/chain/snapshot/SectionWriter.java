package dev.nyala.chain.snapshot;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.files.SyncBehind;
import java.nio.ByteBuffer;

/** Writes whole sections of a snapshot, each where it is told. One for each thread. */
final class SectionWriter {
  private static final int SIZE_AND_COUNT_BYTES = 2 * Long.BYTES;

  private final PositionalFile file;
  private final SnapshotRows rows;
  private final SyncBehind syncBehind;
  private long end;

  SectionWriter(PositionalFile file, SnapshotRows rows) {
    this.file = file;
    this.rows = rows;
    syncBehind = new SyncBehind(file);
  }

  /** The size of a section with so many bytes of rows. */
  static long sizeOf(Section section, long rowBytes) {
    return SIZE_AND_COUNT_BYTES + section.wireName().length() + 1 + rowBytes;
  }

  /** Returns where the section ends. */
  long write(Section section, long start) {
    end = start + SIZE_AND_COUNT_BYTES;
    append(ByteBuffer.wrap((section.wireName() + '\0').getBytes(US_ASCII)));
    var buffer = new RowBuffer(this::append);
    rows.list(section, buffer);
    buffer.flush();
    StorageException.running(
        file.path(),
        () -> {
          file.writePosition(start, end - start - Long.BYTES);
          file.writePosition(start + Long.BYTES, buffer.rows());
        });
    return end;
  }

  /** Waits for the sync that is under way. */
  void finish() {
    syncBehind.finish();
  }

  private void append(ByteBuffer bytes) {
    rows.heartbeat().run();
    long position = end;
    end += bytes.remaining();
    StorageException.running(file.path(), () -> file.write(position, bytes));
    syncBehind.wrote(end - position);
  }
}
