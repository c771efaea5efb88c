package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Lmdb.MEMORY;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One LMDB transaction with a cursor for each space, over keys of 1 to 511 bytes. */
final class LmdbTransaction {
  static final int READ_ONLY = 0x20000;

  private static final int KEY_MAX = 511;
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
  private int lastMoved;

  /** Ends with the transaction, so that a value read in place cannot be read too late. */
  private @Nullable Arena lifetime;

  // For each space: the key that a reader's cursor is at, if known, or a writer's greatest key.
  private final byte[] @Nullable [] positions;

  LmdbTransaction(long environment, int pageBytes, int[] databases, boolean readOnly) {
    this.pageBytes = pageBytes;
    this.databases = databases;
    this.readOnly = readOnly;
    cursors = new long[databases.length];
    readAheads = new ReadAhead[databases.length];
    positions = new byte[databases.length][];
    scratch = Lmdb.allocate(KEY_BYTES + KEY_MAX);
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
  boolean find(int space, byte[] key) {
    // A walk asks for a key and then for its value, which needs no second search.
    if (isAt(space, key)) {
      return move(space, CURRENT);
    }
    boolean found = seek(space, key, EXACT);
    arriveAt(space, found ? key : null);
    return found;
  }

  /** Moves to the first key at or above {@code key} and returns it, or null. */
  byte @Nullable [] ceiling(int space, byte[] key) {
    boolean continuesScan = readOnly && isSuccessor(key, positions[space]);
    boolean found = continuesScan ? move(space, NEXT) : seek(space, key, AT_OR_ABOVE);
    return arriveAt(space, found ? read(KEY) : null);
  }

  /** Moves to the last key below {@code key} and returns it, or null. */
  byte @Nullable [] lower(int space, byte[] key) {
    boolean hasCeiling = isAt(space, key) || seek(space, key, AT_OR_ABOVE);
    return arriveAt(space, move(space, hasCeiling ? PREVIOUS : LAST) ? read(KEY) : null);
  }

  /** Returns the value of the key that was just moved to. */
  byte[] value() {
    requestValue();
    return read(VALUE);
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

  void put(int space, byte[] key, byte[] value) {
    // Appending needs no search, and fills pages instead of splitting them in half.
    boolean appends = Arrays.compareUnsigned(key, greatestKey(space)) > 0;
    if (appends) {
      positions[space] = key;
    }
    long cursor = cursor(space);
    setKey(key);
    MEMORY.set(JAVA_LONG, scratch + VALUE, value.length);
    Lmdb.CURSOR_PUT.call(cursor, scratch + KEY, scratch + VALUE, RESERVE | (appends ? APPEND : 0));
    MemorySegment.copy(value, 0, MEMORY, JAVA_BYTE, pointer(VALUE), value.length);
  }

  void delete(int space, byte[] key) {
    if (find(space, key)) {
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

  private byte[] greatestKey(int space) {
    byte[] greatest = positions[space];
    if (greatest == null) {
      greatest = move(space, LAST) ? read(KEY) : new byte[0];
      positions[space] = greatest;
    }
    return greatest;
  }

  private boolean isAt(int space, byte[] key) {
    return readOnly && Arrays.equals(key, positions[space]);
  }

  @CanIgnoreReturnValue
  private byte @Nullable [] arriveAt(int space, byte @Nullable [] key) {
    if (readOnly) {
      positions[space] = key;
    }
    return key;
  }

  private boolean seek(int space, byte[] key, int operation) {
    requireOpen();
    arriveAt(space, null);
    setKey(key);
    return move(space, operation);
  }

  private boolean move(int space, int operation) {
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

  private void setKey(byte[] key) {
    if (key.length > KEY_MAX) {
      throw new IllegalArgumentException("An LMDB key of " + key.length + " bytes");
    }
    MemorySegment.copy(key, 0, MEMORY, JAVA_BYTE, scratch + KEY_BYTES, key.length);
    MEMORY.set(JAVA_LONG, scratch + KEY, key.length);
    MEMORY.set(JAVA_LONG, scratch + KEY + Long.BYTES, scratch + KEY_BYTES);
  }

  private byte[] read(int struct) {
    byte[] bytes = new byte[Math.toIntExact(MEMORY.get(JAVA_LONG, scratch + struct))];
    MemorySegment.copy(MEMORY, JAVA_BYTE, pointer(struct), bytes, 0, bytes.length);
    return bytes;
  }

  private long pointer(int struct) {
    return MEMORY.get(JAVA_LONG, scratch + struct + Long.BYTES);
  }

  private void requireOpen() {
    if (handle == 0) {
      throw new IllegalStateException("The state was read after its view or layer had ended");
    }
  }

  private static boolean isSuccessor(byte[] key, byte @Nullable [] of) {
    return of != null
        && key.length == of.length + 1
        && key[of.length] == 0
        && Arrays.equals(key, 0, of.length, of, 0, of.length);
  }
}
