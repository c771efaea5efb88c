package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Lmdb.MEMORY;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.nyala.chainbase.EntryBuffer;
import dev.nyala.chainbase.Key;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * One LMDB transaction with a cursor for each space. An LMDB key is a {@link Level}'s label and
 * then a key within that level, together at most 511 bytes.
 */
final class LmdbTransaction {
  static final int READ_ONLY = 0x20000;

  private static final int KEY_MAX = 511;
  private static final int NO_SPACE = -1;
  private static final int RESERVE = 0x10000;
  private static final int APPEND = 0x20000;

  // Cursor operations.
  private static final int CURRENT = 4;
  private static final int LAST = 6;
  private static final int NEXT = 8;
  private static final int PREVIOUS = 12;
  private static final int EXACT = 15;
  private static final int AT_OR_ABOVE = 17;

  // Offsets in the scratch memory: two {size, pointer} structs, a returned handle, a key's bytes.
  private static final int KEY = 0;
  private static final int VALUE = 16;
  private static final int HANDLE = 32;
  private static final int KEY_BYTES = 40;

  private final int[] databases;
  private final long[] cursors;
  private final ReadAhead[] readAheads;
  private final int pageBytes;
  private final long scratch;
  private final boolean readOnly;
  private long handle;

  /** The space whose key and value the scratch memory describes. */
  private int lastMoved = NO_SPACE;

  /** Ends with the transaction, so that a value read in place cannot be read too late. */
  private @Nullable Arena lifetime;

  private @Nullable LeafReader leaves;

  /** For each space, the key of the top level that a reader's cursor is at, if that is known. */
  private final @Nullable Key[] positions;

  /** For each space, the least key of the top level that a writer may append, if that is known. */
  private final @Nullable Key[] appendFrom;

  LmdbTransaction(long environment, int pageBytes, int[] databases, boolean readOnly) {
    this.pageBytes = pageBytes;
    this.databases = databases;
    this.readOnly = readOnly;
    cursors = new long[databases.length];
    readAheads = new ReadAhead[databases.length];
    positions = new Key[databases.length];
    appendFrom = new Key[databases.length];
    scratch = Lmdb.allocate(KEY_BYTES + KEY_MAX + Long.BYTES);
    int status = Lmdb.TXN_BEGIN.status(environment, 0, readOnly ? READ_ONLY : 0, scratch + HANDLE);
    if (status != 0) {
      Lmdb.free(scratch);
      Lmdb.TXN_BEGIN.check(status);
    }
    handle = MEMORY.get(JAVA_LONG, scratch + HANDLE);
  }

  long handle() {
    return handle;
  }

  boolean isOpen() {
    return handle != 0;
  }

  /** Moves to a key, and tells whether it exists. */
  boolean find(int space, Level level, Key key) {
    // A walk asks for a key and then for its value, which needs no second search.
    if (key.equals(position(space, level))) {
      return (lastMoved == space && isOpen()) || move(space, CURRENT);
    }
    boolean found = seek(space, level, key, EXACT);
    notePosition(space, level, found ? key : null);
    return found;
  }

  /** Moves to the level's first key at or above {@code key} and returns it, or null. */
  @Nullable Key ceiling(int space, Level level, Key key) {
    Key position = position(space, level);
    boolean continuesScan = position != null && key.isSuccessorOf(position);
    return reached(
        space, level, continuesScan ? move(space, NEXT) : seek(space, level, key, AT_OR_ABOVE));
  }

  /** Moves to the level's last key below {@code key} and returns it, or null. */
  @Nullable Key lower(int space, Level level, Key key) {
    boolean hasCeiling = key.equals(position(space, level)) || seek(space, level, key, AT_OR_ABOVE);
    return reached(space, level, move(space, hasCeiling ? PREVIOUS : LAST));
  }

  /** Returns the value of the key that was just moved to. */
  byte[] value() {
    requestValue();
    byte[] value = new byte[Math.toIntExact(MEMORY.get(JAVA_LONG, scratch + VALUE))];
    MemorySegment.copy(MEMORY, JAVA_BYTE, pointer(VALUE), value, 0, value.length);
    return value;
  }

  /** As {@link #value}, without a copy. A writer's next change would move the bytes. */
  @SuppressWarnings("MustBeClosedChecker") // It is closed when the transaction ends.
  MemorySegment valueInPlace() {
    if (!readOnly) {
      return MemorySegment.ofArray(value());
    }
    if (lifetime == null) {
      lifetime = Arena.ofShared();
    }
    requestValue();
    return MemorySegment.ofAddress(pointer(VALUE))
        .reinterpret(MEMORY.get(JAVA_LONG, scratch + VALUE), lifetime, null);
  }

  /** Adds what {@link LeafReader} can, from the key that was just moved to. Tells whether any. */
  boolean readLeaf(@Nullable Key end, EntryBuffer into) {
    if (leaves == null) {
      leaves = new LeafReader(pageBytes);
    }
    return leaves.read(cursor(lastMoved), end, into);
  }

  void put(int space, Level level, Key key, byte[] value) {
    // Appending needs no search, and fills pages instead of splitting them in half.
    boolean appends = level.isTop() && key.compareTo(appendFrom(space)) >= 0;
    if (appends || !level.isTop()) {
      appendFrom[space] = appends ? key.successor() : Level.ABOVE_ALL_KEYS;
    }
    long cursor = cursor(space);
    setKey(level, key);
    MEMORY.set(JAVA_LONG, scratch + VALUE, value.length);
    Lmdb.CURSOR_PUT.call(cursor, scratch + KEY, scratch + VALUE, RESERVE | (appends ? APPEND : 0));
    MemorySegment.copy(value, 0, MEMORY, JAVA_BYTE, pointer(VALUE), value.length);
  }

  void delete(int space, Level level, Key key) {
    if (find(space, level, key)) {
      Lmdb.CURSOR_DEL.call(cursor(space), 0, 0, 0);
    }
  }

  void commit() {
    Lmdb.TXN_COMMIT.call(end(), 0, 0, 0);
  }

  void abort() {
    Lmdb.TXN_ABORT.release(end());
  }

  /** Asks for all the pages of a large value at once, or each would be a wait of its own. */
  private void requestValue() {
    readAheads[lastMoved].onValue();
    long size = MEMORY.get(JAVA_LONG, scratch + VALUE);
    if (size > pageBytes) {
      long inPage = pointer(VALUE) % pageBytes;
      Lmdb.willNeed(pointer(VALUE) - inPage, inPage + size);
    }
  }

  private long end() {
    requireOpen();
    if (lifetime != null) {
      lifetime.close();
    }
    for (long cursor : cursors) {
      if (cursor != 0) {
        Lmdb.CURSOR_CLOSE.release(cursor);
      }
    }
    Lmdb.free(scratch);
    long ended = handle;
    handle = 0;
    return ended;
  }

  private Key appendFrom(int space) {
    Key from = appendFrom[space];
    if (from == null) {
      from = Key.EMPTY;
      if (move(space, LAST)) {
        Key greatest = keyIn(Level.TOP);
        from = greatest == null ? Level.ABOVE_ALL_KEYS : greatest.successor();
      }
      appendFrom[space] = from;
    }
    return from;
  }

  private @Nullable Key position(int space, Level level) {
    return level.isTop() ? positions[space] : null;
  }

  private void notePosition(int space, Level level, @Nullable Key key) {
    positions[space] = readOnly && level.isTop() ? key : null;
  }

  private @Nullable Key reached(int space, Level level, boolean found) {
    Key key = found ? keyIn(level) : null;
    notePosition(space, level, key);
    return key;
  }

  /** Returns the key that was just moved to, or null if it is another level's. */
  private @Nullable Key keyIn(Level level) {
    return level.keyAt(pointer(KEY), (int) MEMORY.get(JAVA_LONG, scratch + KEY));
  }

  private boolean seek(int space, Level level, Key key, int operation) {
    requireOpen();
    positions[space] = null;
    setKey(level, key);
    return move(space, operation);
  }

  private boolean move(int space, int operation) {
    lastMoved = NO_SPACE;
    int status = Lmdb.CURSOR_GET.status(cursor(space), scratch + KEY, scratch + VALUE, operation);
    if (status == Lmdb.NOT_FOUND) {
      return false;
    }
    Lmdb.CURSOR_GET.check(status);
    lastMoved = space;
    readAheads[space].onMove();
    return true;
  }

  private long cursor(int space) {
    requireOpen();
    if (cursors[space] == 0) {
      Lmdb.CURSOR_OPEN.call(handle, databases[space], scratch + HANDLE, 0);
      cursors[space] = MEMORY.get(JAVA_LONG, scratch + HANDLE);
      readAheads[space] = new ReadAhead(cursors[space], pageBytes);
    }
    return cursors[space];
  }

  private void setKey(Level level, Key key) {
    int length = level.labelBytes() + key.length();
    if (length > KEY_MAX) {
      throw new IllegalArgumentException("An LMDB key of " + length + " bytes");
    }
    level.write(key, scratch + KEY_BYTES);
    MEMORY.set(JAVA_LONG, scratch + KEY, length);
    MEMORY.set(JAVA_LONG, scratch + KEY + Long.BYTES, scratch + KEY_BYTES);
  }

  private long pointer(int struct) {
    return MEMORY.get(JAVA_LONG, scratch + struct + Long.BYTES);
  }

  private void requireOpen() {
    if (handle == 0) {
      throw new IllegalStateException("The state was read after its view or layer had ended");
    }
  }
}
