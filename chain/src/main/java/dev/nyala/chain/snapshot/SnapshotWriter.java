package dev.nyala.chain.snapshot;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.files.SyncBehind;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/** Writes nodeos's version 8, byte for byte. */
public final class SnapshotWriter {
  private final PositionalFile file;
  private final BooleanSupplier isCancelled;
  private final SyncBehind syncBehind;
  private long end;

  private SnapshotWriter(PositionalFile file, BooleanSupplier isCancelled) {
    this.file = file;
    syncBehind = new SyncBehind(file);
    this.isCancelled = isCancelled;
  }

  /**
   * Writes a snapshot, which takes its name only when it is whole and on disk.
   *
   * @throws CancellationException once {@code isCancelled} says so
   */
  public static void write(
      StateReader state, BlockState block, Path target, BooleanSupplier isCancelled) {
    Path partial = target.resolveSibling(".incomplete-" + target.getFileName());
    StorageException.running(
        target,
        () -> {
          Files.deleteIfExists(partial);
          try (var file = PositionalFile.open(partial)) {
            var writer = new SnapshotWriter(file, isCancelled);
            writer.writeAll(new SnapshotRows(state, block, writer::requireWanted));
            DurableFiles.publish(partial, target);
          } finally {
            Files.deleteIfExists(partial);
          }
        });
  }

  private void writeAll(SnapshotRows rows) throws IOException {
    append(new ByteWriter().writeUint32(Section.FILE_MAGIC).writeUint32(Section.FILE_VERSION));
    for (Section section : Section.of(rows.block())) {
      long start = end;
      append(
          new ByteWriter()
              .writeUint64(0)
              .writeUint64(0)
              .writeRaw(section.wireName().getBytes(US_ASCII))
              .writeUint8(0));
      var buffer = new RowBuffer(this::append);
      rows.list(section, buffer);
      buffer.flush();
      file.writePosition(start, end - start - Long.BYTES);
      file.writePosition(start + Long.BYTES, buffer.rows());
    }
    append(new ByteWriter().writeInt64(Section.END_OF_FILE));
    syncBehind.finish();
  }

  private void append(ByteWriter bytes) {
    append(ByteBuffer.wrap(bytes.toArray()));
  }

  private void append(ByteBuffer bytes) {
    requireWanted();
    long position = end;
    end += bytes.remaining();
    StorageException.running(file.path(), () -> file.write(position, bytes));
    syncBehind.wrote(end - position);
  }

  private void requireWanted() {
    if (isCancelled.getAsBoolean()) {
      throw new CancellationException("the snapshot was given up");
    }
  }
}
