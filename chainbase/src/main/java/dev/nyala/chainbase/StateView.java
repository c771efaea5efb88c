package dev.nyala.chainbase;

import java.util.Iterator;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one root, undisturbed by the writer and by later checkpoints.
 *
 * <p>Opening a view is cheap. One thread at a time may use it, and it may be handed from one to
 * another. Close it promptly: while it is open, the store cannot reuse the space that checkpoints
 * free. {@link Database#tryLongView} gives one that may stay.
 */
public final class StateView implements StateReader, AutoCloseable {
  private static final long THROW_AWAY_CACHE_BYTES = 8 << 20;

  private final Schema schema;
  private final StateRoot root;
  private final Overlay overlay;
  private final CheckpointReader checkpoint;
  private final SortSpace sortSpace;
  private final ScratchMemory scratch;

  StateView(
      Schema schema,
      StateRoot root,
      Overlay overlay,
      CheckpointReader checkpoint,
      SortSpace sortSpace,
      ScratchMemory scratch) {
    this.schema = schema;
    this.root = root;
    this.overlay = overlay;
    this.checkpoint = checkpoint;
    this.sortSpace = sortSpace;
    this.scratch = scratch;
  }

  /** Returns the root that this view reads. */
  public StateRoot root() {
    return root;
  }

  /** Starts a layer for work that is never kept. It is of use only while this view is open. */
  public StateLayer newLayer() {
    return new StateLayer(this, new WorkingSet(schema, THROW_AWAY_CACHE_BYTES), (_, _) -> {});
  }

  @Override
  public <R> @Nullable R get(Index<R> index, Key key) {
    Object value = valueOf(index, key);
    return value == null ? null : index.row(value, this);
  }

  @Override
  public <R> @Nullable R first(Index<R> index, KeyRange range) {
    return nextRow(index, scan(index, range, true));
  }

  @Override
  public <R> @Nullable R last(Index<R> index, KeyRange range) {
    return nextRow(index, scan(index, range, false));
  }

  @Override
  public <R> Iterable<R> ascending(Index<R> index, KeyRange range) {
    return () -> rows(index, scan(index, range, true));
  }

  @Override
  public <R> Iterable<R> descending(Index<R> index, KeyRange range) {
    return () -> rows(index, scan(index, range, false));
  }

  @Override
  public Iterator<Key> keys(Index<?> index) {
    MergeCursor cursor = scan(index, KeyRange.ALL, true);
    return new RowIterator<>() {
      @Override
      @Nullable Key find() {
        return cursor.advance() ? cursor.key() : null;
      }
    };
  }

  @Override
  public <R> EntryCursor stored(Index<R> index, KeyRange range) {
    return new StoredCursor(index, overlay.tree(index), checkpoint.snapshot(), range);
  }

  /**
   * Lists lazily the rows that hold any of these terms, by term and then by primary key. The index
   * must have been built, and the view must not be a long one.
   */
  public <R> Stream<InvertedIndex.Hit<R>> holding(InvertedIndex<R> index, Set<Long> terms) {
    return new Postings<>(schema, index).find(this, terms);
  }

  @Override
  public StateReader uncached() {
    return new StateView(schema, root, overlay, checkpoint.uncached(), sortSpace, scratch);
  }

  @Override
  public ExternalSorter newSorter(Runnable heartbeat) {
    return new ExternalSorter(sortSpace, heartbeat);
  }

  @Override
  public long rowCount(Table<?> table) {
    return root.rowCount(table);
  }

  @Override
  public long nextId(Table<?> table) {
    return root.counters().nextId(table);
  }

  @Override
  public void close() {
    checkpoint.close();
  }

  @Nullable Object valueOf(Index<?> index, Key key) {
    return checkpoint.get(index, overlay.tree(index), key);
  }

  /** {@code onRemoved} hears of each removed key that the search passes, and may throw. */
  @Nullable Key nearestKey(
      Index<?> index, KeyRange range, Direction direction, Runnable onRemoved) {
    MergeCursor cursor = scan(index, range, direction == Direction.ASCENDING);
    return cursor.advance(onRemoved) ? cursor.key() : null;
  }

  Schema schema() {
    return schema;
  }

  Overlay overlay() {
    return overlay;
  }

  CheckpointReader checkpoint() {
    return checkpoint;
  }

  ScratchMemory scratch() {
    return scratch;
  }

  private MergeCursor scan(Index<?> index, KeyRange range, boolean ascending) {
    return checkpoint.scan(index, overlay.tree(index), range, ascending);
  }

  private <R> @Nullable R nextRow(Index<R> index, MergeCursor cursor) {
    return cursor.advance() ? index.row(cursor.value(), this) : null;
  }

  private <R> Iterator<R> rows(Index<R> index, MergeCursor cursor) {
    return new RowIterator<>() {
      @Override
      @Nullable R find() {
        return nextRow(index, cursor);
      }
    };
  }
}
