package dev.nyala.feeds;

import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.feeds.record.BlockRecord;
import dev.nyala.feeds.record.FeedBlock;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.feeds.record.Selection;
import dev.nyala.protocol.Digest;
import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a sink has been given since its last commit. The cursor is always that of those records. */
final class Batch {
  private static final int MAX_BLOCKS = 1_000;

  private final Sink sink;
  private final Sink.Batching limits;
  private final Runnable commitAbis;
  private final FeedProgress progress;
  private final BooleanSupplier isStopping;
  private StreamCursor cursor;
  private int blocks;
  private long records;
  private long bytes;

  Batch(
      Sink sink,
      StreamCursor cursor,
      Runnable commitAbis,
      FeedProgress progress,
      BooleanSupplier isStopping) {
    this.sink = sink;
    this.cursor = cursor;
    this.commitAbis = commitAbis;
    this.progress = progress;
    this.isStopping = isStopping;
    limits = sink.batching();
    if (!cursor.isNew()) {
      progress.reached(cursor.nextNum() - 1);
    }
  }

  StreamCursor cursor() {
    return cursor;
  }

  /**
   * Writes the records of the cursor's next block, without those that an earlier commit holds.
   *
   * @param withSummary whether the block's own record follows them
   */
  void add(FeedBlock block, Selection selection, boolean withSummary) throws IOException {
    BlockInfo info = block.info();
    if (cursor.isNew()) {
      progress.reached(info.num() - 1);
    }
    BlockRecord summary =
        block.offer(selection, new Splitter(block, !selection.tables().isEmpty()));
    if (withSummary) {
      write(summary);
    }
    cursor = cursor.after(info);
    if (++blocks >= MAX_BLOCKS || bytes >= limits.bytes()) {
      commit();
    }
  }

  /** Commits the blocks that wait for it. */
  void flush() throws IOException {
    if (blocks > 0) {
      commit();
    }
  }

  void undoAfter(Digest lastKept) throws IOException {
    flush();
    cursor = cursor.backTo(lastKept);
    sink.undo(cursor);
    progress.reached(cursor.lastNum());
  }

  private void write(FeedRecord record) throws IOException {
    long size = sink.write(record);
    bytes += size;
    records += size > 0 ? 1 : 0;
  }

  private void commit() throws IOException {
    // Commit the ABIs first. If the sink then fails, the ABI store is only ahead of the cursor, and
    // its extra blocks are replaced when they are published again.
    commitAbis.run();
    sink.commit(cursor);
    progress.reached(cursor.nextNum() - 1);
    if (records > 0 || blocks > 0) {
      progress.published(records);
    }
    blocks = 0;
    records = 0;
    bytes = 0;
  }

  /**
   * It counts unselected records too, so that a changed selection cannot shift a cursor's place.
   */
  private final class Splitter implements FeedBlock.Target {
    private final FeedBlock block;
    private final boolean selectsRows;
    private final long alreadyPublished = cursor.partial().orElse(0);
    private long position;

    Splitter(FeedBlock block, boolean selectsRows) {
      this.selectsRows = selectsRows;
      this.block = block;
    }

    @Override
    public void accept(@Nullable Supplier<FeedRecord> record) throws IOException {
      // A whole state takes minutes, and the node closes its files soon after it has asked.
      if (isStopping.getAsBoolean()) {
        throw new CancellationException();
      }
      if (record != null && position >= alreadyPublished) {
        if (bytes >= limits.splitBytes()) {
          cursor = cursor.within(block.info(), position, selectsRows && block.isWholeState());
          commit();
        }
        write(record.get());
      }
      position++;
    }
  }
}
