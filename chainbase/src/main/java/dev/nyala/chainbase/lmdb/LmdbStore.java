package dev.nyala.chainbase.lmdb;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.EntryBuffer;
import dev.nyala.chainbase.Fill;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StoreException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A checkpoint store in a folder of the real file system, with an LMDB database for each space. */
public final class LmdbStore implements CheckpointStore {
  // Only address space: the file grows as it fills. Resizing would need every reader gone.
  private static final long MAP_BYTES = 2L << 40;
  private static final long MAP_BYTES_MIN = 1L << 30;
  private static final int SPACES_MAX = 128;
  private static final int READERS_MAX = 8_192;

  // A cache line for each reader, and two for the header.
  private static final int LOCK_FILE_BYTES = (READERS_MAX + 2) * 64;

  private static final int NO_SYNC = 0x10000;
  private static final int NO_THREAD_LOCAL_READERS = 0x200000;
  private static final int NO_READ_AHEAD = 0x800000;
  private static final int CREATE = 0x40000;
  private static final int FILE_MODE = 0b110_100_100;
  private static final int NO_MEMORY = 12;
  private static final int STAT_BYTES = 40;

  private enum Kind {
    DURABLE,
    TEMPORARY,
    /** Temporary, and deleted with its folder when it is closed. */
    SCRATCH
  }

  private final Path folder;
  private final Kind kind;
  private final FolderClaim claim;
  private final AtomicBoolean closed = new AtomicBoolean();

  // The store itself and its open transactions. Unmapping under a reader would crash the process.
  private final AtomicInteger users = new AtomicInteger(1);
  private volatile long environment;
  private volatile int pageBytes;
  private volatile List<String> spaces = List.of();
  private volatile int[] databases = {};

  private LmdbStore(Path folder, Kind kind) {
    this.folder = folder;
    this.kind = kind;
    claim = new FolderClaim(folder);
    try {
      claim.acquire();
      openFile();
    } catch (StoreException e) {
      claim.close();
      throw e;
    }
  }

  /** Loads and links LMDB now, which the first store would otherwise wait for. */
  public static void loadLibrary() {
    Lmdb.free(Lmdb.allocate(1));
  }

  /** Opens or creates a store whose commits survive power loss. */
  public static LmdbStore open(Path folder) {
    return new LmdbStore(folder, Kind.DURABLE);
  }

  /** Opens or creates a store that never syncs, for state that will be thrown away. */
  public static LmdbStore openTemporary(Path folder) {
    return new LmdbStore(folder, Kind.TEMPORARY);
  }

  /** Opens a store that never syncs, and takes its folder with it when it is closed. */
  static LmdbStore openScratch(Path folder) {
    return new LmdbStore(folder, Kind.SCRATCH);
  }

  @Override
  public void openSpaces(List<String> names) {
    int[] opened = new int[names.size()];
    try (Session session = new Session(false);
        Arena arena = Arena.ofConfined()) {
      MemorySegment result = arena.allocate(JAVA_INT);
      for (int i = 0; i < opened.length; i++) {
        long name = arena.allocateFrom(names.get(i)).address();
        Lmdb.DBI_OPEN.call(session.transaction.handle(), name, CREATE, result.address());
        opened[i] = result.get(JAVA_INT, 0);
      }
      session.commit();
    }
    spaces = List.copyOf(names);
    databases = opened;
  }

  @Override
  public Snapshot snapshot() {
    return new Session(true);
  }

  @Override
  public Batch begin() {
    return new Session(false);
  }

  @Override
  public Fill fill() {
    return new FileFill(this, claim.newScratchFolder(), spaces, pageBytes);
  }

  @Override
  public LmdbStore scratch() {
    return openScratch(claim.newScratchFolder());
  }

  @Override
  public long size() {
    return claim.dataSize();
  }

  @Override
  public Path scratchFolder() {
    return folder;
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      leave();
    }
  }

  boolean isDurable() {
    return kind == Kind.DURABLE;
  }

  /** Puts what has been committed on disk. Any thread. */
  void sync() {
    enter();
    try {
      Lmdb.ENV_SYNC.call(environment, 1, 0, 0);
    } finally {
      leave();
    }
  }

  /** Swaps this store's file for that of a scratch store, in one step that a crash cannot split. */
  void takeContentsOf(LmdbStore scratch) {
    if (!users.compareAndSet(1, 0)) {
      throw new IllegalStateException("A store was filled while it was being read");
    }
    Lmdb.ENV_CLOSE.release(environment);
    try {
      claim.takeDataFileOf(scratch.claim);
      scratch.close();
      openFile();
    } catch (StoreException e) {
      closed.set(true);
      claim.close();
      throw e;
    }
    users.set(1);
    openSpaces(spaces);
  }

  private void enter() {
    if (closed.get() || users.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
      throw new StoreException("The state store is closed");
    }
  }

  private void leave() {
    if (users.decrementAndGet() == 0) {
      Lmdb.ENV_CLOSE.release(environment);
      claim.close();
      if (kind == Kind.SCRATCH) {
        claim.deleteFolder();
      }
    }
  }

  private void openFile() {
    int flags = NO_THREAD_LOCAL_READERS | NO_READ_AHEAD | (isDurable() ? 0 : NO_SYNC);
    claim.allocateLockFile(LOCK_FILE_BYTES);
    environment = openEnvironment(folder, flags);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment stat = arena.allocate(STAT_BYTES, Long.BYTES);
      Lmdb.ENV_STAT.call(environment, stat.address(), 0, 0);
      pageBytes = stat.get(JAVA_INT, 0);
    }
  }

  private static long openEnvironment(Path folder, int flags) {
    try (Arena arena = Arena.ofConfined()) {
      long path = arena.allocateFrom(folder.toAbsolutePath().toString()).address();
      MemorySegment result = arena.allocate(JAVA_LONG);
      for (long mapBytes = MAP_BYTES; ; mapBytes /= 2) {
        Lmdb.ENV_CREATE.call(result.address(), 0, 0, 0);
        long environment = result.get(JAVA_LONG, 0);
        Lmdb.ENV_SET_MAPSIZE.call(environment, mapBytes, 0, 0);
        Lmdb.ENV_SET_MAXDBS.call(environment, SPACES_MAX, 0, 0);
        Lmdb.ENV_SET_MAXREADERS.call(environment, READERS_MAX, 0, 0);
        int status = Lmdb.ENV_OPEN.status(environment, path, flags, FILE_MODE);
        if (status == 0) {
          return environment;
        }
        Lmdb.ENV_CLOSE.release(environment);
        // Some kernels and containers allow less address space.
        if (status != NO_MEMORY || mapBytes <= MAP_BYTES_MIN) {
          Lmdb.ENV_OPEN.check(status);
        }
      }
    }
  }

  /** A snapshot or a batch. */
  private final class Session implements Batch {
    private final LmdbTransaction transaction;
    private final LongKeys keys;
    private boolean left;

    Session(boolean readOnly) {
      enter();
      try {
        transaction = new LmdbTransaction(environment, pageBytes, databases, readOnly);
      } catch (StoreException e) {
        leave();
        throw e;
      }
      keys = new LongKeys(transaction);
    }

    @Override
    public byte @Nullable [] get(int space, Key key) {
      return keys.find(space, key) ? transaction.value() : null;
    }

    @Override
    public @Nullable Entry first(int space, KeyRange range) {
      return entryAt(firstKey(space, range));
    }

    @Override
    public @Nullable Entry last(int space, KeyRange range) {
      return entryAt(lastKey(space, range));
    }

    @Override
    public void readSome(int space, KeyRange range, EntryBuffer into) {
      Key first = firstKey(space, range);
      if (first != null && !transaction.readLeaf(range.end(), into)) {
        into.add(first, transaction.value());
      }
    }

    @Override
    public @Nullable MemorySegment getInPlace(int space, Key key) {
      return keys.find(space, key) ? transaction.valueInPlace() : null;
    }

    @Override
    public @Nullable Key firstKey(int space, KeyRange range) {
      return keyWithin(range, keys.ceiling(space, range.start()));
    }

    @Override
    public @Nullable Key lastKey(int space, KeyRange range) {
      return keyWithin(range, keys.lower(space, range.end()));
    }

    @Override
    public void put(int space, Key key, byte[] value) {
      keys.put(space, key, value);
    }

    @Override
    public void delete(int space, Key key) {
      keys.delete(space, key);
    }

    @Override
    public void commit() {
      try {
        transaction.commit();
      } catch (StoreException e) {
        throw claim.explain(e);
      }
      claim.noteDataSize();
    }

    @Override
    public void close() {
      if (transaction.isOpen()) {
        transaction.abort();
      }
      if (!left) {
        left = true;
        leave();
      }
    }

    private @Nullable Entry entryAt(@Nullable Key reached) {
      return reached == null ? null : new Entry(reached, transaction.value());
    }

    private static @Nullable Key keyWithin(KeyRange range, @Nullable Key key) {
      return key != null && range.contains(key) ? key : null;
    }
  }
}
