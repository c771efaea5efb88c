package dev.nyala.chainbase;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Changes in the making over one root, such as a block's. For one thread at a time.
 *
 * <p>A layer ends with {@link #seal}, which yields the new root, or with {@link #close}, which
 * discards it.
 */
public final class StateLayer implements WritableState, AutoCloseable {
  private final Schema schema;
  private final StateRoot parent;
  private final WorkingSet workingSet;
  private final LayerEntries draft;
  private final ScratchMemory scratch;
  private final LargeRows largeRows;
  private final UndoLog undoLog = new UndoLog(this::assign);
  private final BiConsumer<StateRoot, WorkingSet> onEnd;

  /** The secondary entries that the write in progress adds and drops. */
  private final List<CachedEntry> arriving = new ArrayList<>();

  private final List<CachedEntry> leaving = new ArrayList<>();
  private TableCounters counters;
  private @Nullable StateRoot frozen;
  private @Nullable CommittedChanges follower;
  private int openSessions;
  private boolean ended;

  /**
   * {@code workingSet} must mirror the view's root; {@code onEnd} is told which one it then does.
   */
  StateLayer(StateView view, WorkingSet workingSet, BiConsumer<StateRoot, WorkingSet> onEnd) {
    this.schema = view.schema();
    this.parent = view.root();
    this.workingSet = workingSet;
    this.draft = new LayerEntries(view, workingSet);
    this.scratch = view.scratch();
    this.largeRows = new LargeRows(draft, scratch);
    this.counters = parent.counters().copy();
    this.onEnd = onEnd;
  }

  @Override
  public <R> void insert(Table<R> table, R row) {
    CachedEntry entry = entry(table, table.keyOf(row));
    if (entry.value != null) {
      throw new DuplicateKeyException(table, entry.key);
    }
    write(table, entry, null, row);
    counters.add(table, 1, 1);
  }

  @Override
  public <R> void update(Table<R> table, R row) {
    CachedEntry entry = entry(table, table.keyOf(row));
    write(table, entry, existingRow(table, entry), row);
  }

  @Override
  public <R> void removeKey(Table<R> table, Key key) {
    CachedEntry entry = entry(table, key);
    write(table, entry, existingRow(table, entry), null);
    counters.add(table, -1, 0);
  }

  /** A row is fresh if it was written after the last savepoint, root and write log. */
  @Override
  public boolean isFresh(Table<?> table, Key key) {
    return undoLog.isFresh(entry(table, key));
  }

  /** Returns the room beyond the heap that the layer uses, for others to use too. */
  public ScratchMemory scratch() {
    return scratch;
  }

  @Override
  public UndoSession startUndoSession() {
    return new Session();
  }

  /** Marks the present state, until a rollback to an earlier mark or the release of all. */
  Savepoint savepoint() {
    return undoLog.savepoint(counters.copy());
  }

  /** Undoes all that was written since a savepoint, and gives back the ids that it used. */
  void rollbackTo(Savepoint savepoint) {
    requireOpen();
    undoLog.rollbackTo(savepoint);
    counters = savepoint.counters.copy();
  }

  /** Gives up every savepoint so far, and the values that were kept only for them. */
  void releaseSavepoints() {
    requireOpen();
    undoLog.release();
  }

  /** Returns what has been written so far. It is worked out only when it is asked for. */
  public WriteLog writeLog() {
    requireOpen();
    undoLog.mark();
    return new WriteLog(undoLog, largeRows);
  }

  /** Returns the state so far as a root, for other threads to view. The layer goes on. */
  public StateRoot freeze() {
    requireOpen();
    if (frozen == null) {
      undoLog.mark();
      frozen = draft.freeze(counters);
    }
    return frozen;
  }

  /** Ends the layer and returns its state. */
  public StateRoot seal() {
    requireOpen();
    if (largeRows.reclaim(undoLog)) {
      frozen = null;
    }
    StateRoot root = freeze();
    undoLog.forEach(workingSet::settle);
    end(root);
    return root;
  }

  /** Discards the layer, unless it has ended. */
  @Override
  public void close() {
    if (!ended) {
      undoLog.rollbackAll();
      draft.abandon();
      end(parent);
    }
  }

  @Override
  public <R> @Nullable R get(Index<R> index, Key key) {
    requireOpen();
    draft.tidy();
    Object value = draft.valueOf(index, key);
    return value == null ? null : index.row(value, this);
  }

  @Override
  public @Nullable Key firstKey(Index<?> index, KeyRange range) {
    return nearest(index, range, Direction.ASCENDING);
  }

  @Override
  public @Nullable Key lastKey(Index<?> index, KeyRange range) {
    return nearest(index, range, Direction.DESCENDING);
  }

  @Override
  public long rowCount(Table<?> table) {
    return counters.rowCount(table);
  }

  @Override
  public long nextId(Table<?> table) {
    return counters.nextId(table);
  }

  Schema schema() {
    return schema;
  }

  void reportWritesTo(@Nullable CommittedChanges changes) {
    follower = changes;
  }

  /** Saves a search for a key whose present value the caller knows. */
  void prime(Index<?> index, Key key, @Nullable Object value) {
    draft.prime(index, key, value);
  }

  private CachedEntry entry(Index<?> index, Key key) {
    requireOpen();
    draft.tidy();
    return draft.entry(index, key);
  }

  private @Nullable Key nearest(Index<?> index, KeyRange range, Direction direction) {
    requireOpen();
    draft.tidy();
    return draft.nearest(index, range, direction);
  }

  /** Writes a row and moves it in its secondary indices; a null row is in none of them. */
  private <R> void write(Table<R> table, CachedEntry entry, @Nullable R before, @Nullable R after) {
    Index<R>[] secondaries = schema.secondariesOf(table);
    if (secondaries.length > 0) {
      move(secondaries, entry.key, before, after);
    }
    undoLog.write(entry, after);
    largeRows.trim();
  }

  /** Changes nothing if one of the new keys is taken. */
  private <R> void move(Index<R>[] secondaries, Key key, @Nullable R before, @Nullable R after) {
    arriving.clear();
    leaving.clear();
    for (Index<R> index : secondaries) {
      Key oldKey = before == null ? null : index.keyOf(before);
      Key newKey = after == null ? null : index.keyOf(after);
      if (Objects.equals(oldKey, newKey)) {
        continue;
      }
      if (newKey != null) {
        arriving.add(draft.entry(index, newKey));
        if (arriving.getLast().value != null) {
          throw new DuplicateKeyException(index, newKey);
        }
      }
      if (oldKey != null) {
        leaving.add(draft.entry(index, oldKey));
      }
    }
    for (CachedEntry secondary : arriving) {
      undoLog.write(secondary, key);
    }
    for (CachedEntry secondary : leaving) {
      undoLog.write(secondary, null);
    }
  }

  private void assign(CachedEntry entry, @Nullable Object value) {
    if (follower != null) {
      follower.note(entry);
    }
    draft.assign(entry, value);
    largeRows.note(entry);
    frozen = null;
  }

  private void end(StateRoot root) {
    ended = true;
    workingSet.endLayer();
    onEnd.accept(root, workingSet);
  }

  private static <R> R existingRow(Table<R> table, CachedEntry entry) {
    Object value = entry.value;
    if (value == null) {
      throw new IllegalStateException(table + " has no row with key " + entry.key);
    }
    return table.row(value);
  }

  private void requireOpen() {
    if (ended) {
      throw new IllegalStateException("The layer was sealed or discarded");
    }
  }

  /** A savepoint. The values that it needs are dropped when the outermost session ends. */
  private final class Session implements UndoSession {
    private final Savepoint start = savepoint();
    private final int depth = ++openSessions;
    private boolean isOpen = true;

    @Override
    public void squash() {
      finish(/* keeps= */ true);
    }

    @Override
    public void undo() {
      finish(/* keeps= */ false);
    }

    private void finish(boolean keeps) {
      if (!isOpen || depth != openSessions) {
        throw new IllegalStateException("Only the innermost open session can end");
      }
      isOpen = false;
      if (!keeps) {
        rollbackTo(start);
      }
      if (--openSessions == 0) {
        releaseSavepoints();
      }
    }
  }
}
