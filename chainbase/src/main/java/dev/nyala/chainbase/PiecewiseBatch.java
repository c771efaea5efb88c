package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Any number of changes, committed a piece at a time, so they are not atomic. One LMDB transaction
 * would hold half a gigabyte of pages, and beyond that take time quadratic in its size.
 */
public class PiecewiseBatch implements Batch {
  private static final int PIECE_BYTES = 8 << 20;

  /** Bounds the entries of a piece, each of which may touch a page of its own. */
  private static final int ENTRY_BYTES_MIN = 256;

  private final CheckpointStore store;
  private Batch piece;
  private long bytes;

  /** Begins the first piece. */
  public PiecewiseBatch(CheckpointStore store) {
    this.store = store;
    piece = store.begin();
  }

  /** Called after each piece but the last. */
  protected void onPieceCommitted() {}

  @Override
  public final byte @Nullable [] get(int space, Key key) {
    return piece.get(space, key);
  }

  @Override
  public final @Nullable Entry first(int space, KeyRange range) {
    return piece.first(space, range);
  }

  @Override
  public final @Nullable Entry last(int space, KeyRange range) {
    return piece.last(space, range);
  }

  @Override
  public final void put(int space, Key key, byte[] value) {
    piece.put(space, key, value);
    count(key.length() + value.length);
  }

  @Override
  public final void delete(int space, Key key) {
    piece.delete(space, key);
    count(key.length());
  }

  @Override
  public void commit() {
    piece.commit();
    piece.close();
  }

  @Override
  public void close() {
    piece.close();
  }

  private void count(int entryBytes) {
    bytes += Math.max(entryBytes, ENTRY_BYTES_MIN);
    if (bytes >= PIECE_BYTES) {
      piece.commit();
      piece.close();
      onPieceCommitted();
      piece = store.begin();
      bytes = 0;
    }
  }
}
