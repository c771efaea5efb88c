package dev.nyala.chain.snapshot;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.Futures;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes nodeos's version 8, byte for byte. The sections whose size is known beforehand are also
 * those that take the most sorting, so a second thread can fill them in beside the rest.
 */
public final class SnapshotWriter {
  private final PositionalFile file;
  private final BlockState block;
  private final BooleanSupplier isCancelled;
  private volatile boolean hasEnded;

  private SnapshotWriter(PositionalFile file, BlockState block, BooleanSupplier isCancelled) {
    this.file = file;
    this.block = block;
    this.isCancelled = isCancelled;
  }

  /** As the other, on one thread. */
  public static void write(
      StateReader state, BlockState block, Path target, BooleanSupplier isCancelled) {
    write(state, null, block, target, isCancelled);
  }

  /**
   * Writes a snapshot, which takes its name only when it is whole and on disk.
   *
   * @param twin a second reader of the same state, for the second thread
   * @throws CancellationException once {@code isCancelled} says so
   */
  public static void write(
      StateReader state,
      @Nullable StateReader twin,
      BlockState block,
      Path target,
      BooleanSupplier isCancelled) {
    Path partial = target.resolveSibling(".incomplete-" + target.getFileName());
    StorageException.running(
        target,
        () -> {
          Files.deleteIfExists(partial);
          try (var file = PositionalFile.open(partial)) {
            new SnapshotWriter(file, block, isCancelled).writeAll(state, twin);
            DurableFiles.publish(partial, target);
          } finally {
            Files.deleteIfExists(partial);
          }
        });
  }

  private void writeAll(StateReader state, @Nullable StateReader twin) throws IOException {
    var header = new ByteWriter().writeUint32(Section.FILE_MAGIC).writeUint32(Section.FILE_VERSION);
    file.write(0, ByteBuffer.wrap(header.toArray()));
    var rows = new SnapshotRows(state, block, this::requireWanted);
    var own = new SectionWriter(file, rows);
    SectionWriter other =
        twin == null
            ? null
            : new SectionWriter(file, new SnapshotRows(twin, block, this::requireWanted));
    var handedOver = new ArrayList<CompletableFuture<?>>();
    long end = header.size();
    try (ExecutorService secondThread = Threads.pool("snapshot-sections", other == null ? 0 : 1)) {
      try {
        for (Section section : Section.of(block)) {
          OptionalLong rowBytes = rows.bytesOf(section);
          if (other == null || rowBytes.isEmpty()) {
            end = own.write(section, end);
          } else {
            long start = end;
            end += SectionWriter.sizeOf(section, rowBytes.getAsLong());
            handedOver.add(
                CompletableFuture.runAsync(filling(other, section, start, end), secondThread));
          }
        }
        handedOver.forEach(Futures::await);
      } finally {
        hasEnded = true;
      }
    }
    file.writePosition(end, Section.END_OF_FILE);
    own.finish();
  }

  private static Runnable filling(SectionWriter writer, Section section, long start, long end) {
    return () -> {
      if (writer.write(section, start) != end) {
        throw new IllegalStateException(section + " does not fill the room that was left for it");
      }
      writer.finish();
    };
  }

  private void requireWanted() {
    if (hasEnded || isCancelled.getAsBoolean()) {
      throw new CancellationException("the snapshot was given up");
    }
  }
}
