package dev.nyala.chainbase.lmdb;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.nyala.chainbase.StoreException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The C functions of LMDB, from the builds that the lmdbjava project publishes.
 *
 * <p>Each takes at most four integers or pointers, and on every supported platform a callee ignores
 * arguments beyond its own. So one downcall handle serves them all, which keeps start-up short.
 */
@SuppressWarnings("restricted")
enum Lmdb {
  ENV_CREATE,
  ENV_SET_MAPSIZE,
  ENV_SET_MAXDBS,
  ENV_SET_MAXREADERS,
  ENV_OPEN,
  ENV_STAT,
  ENV_SYNC,
  ENV_CLOSE,
  TXN_BEGIN,
  TXN_COMMIT,
  TXN_ABORT,
  DBI_OPEN,
  CURSOR_OPEN,
  CURSOR_CLOSE,
  CURSOR_GET,
  CURSOR_PUT,
  CURSOR_DEL,
  STRERROR;

  static final int NOT_FOUND = -30798;

  /** All of the process's memory, to follow the pointers that LMDB returns. */
  static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private static final Linker LINKER = Linker.nativeLinker();
  private static final MethodHandle CALL =
      LINKER.downcallHandle(
          FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));
  private static final MemorySegment MALLOC = LINKER.defaultLookup().findOrThrow("malloc");
  private static final MemorySegment FREE = LINKER.defaultLookup().findOrThrow("free");
  private static final Optional<MemorySegment> ADVISE =
      LINKER.defaultLookup().find("posix_madvise");
  private static final int WILL_NEED = 3;

  /** Linux cuts a request down to the device's read-ahead, which is this much by default. */
  private static final int ADVICE_BYTES_MAX = 128 << 10;

  private static final List<MemorySegment> ADDRESSES = link();

  /** Calls the function and returns its status. */
  int status(long a, long b, long c, long d) {
    return (int) invoke(address(), a, b, c, d);
  }

  /** Calls a function that must succeed. */
  void call(long a, long b, long c, long d) {
    check(status(a, b, c, d));
  }

  /** Calls a function that returns nothing. */
  void release(long handle) {
    invoke(address(), handle, 0, 0, 0);
  }

  void check(int status) {
    if (status != 0) {
      String reason = MEMORY.getString(invoke(STRERROR.address(), status, 0, 0, 0));
      throw new StoreException(
          "The state store failed in %s: %s. Check the disk and its free space; if the files are"
                  .formatted(symbol(), reason)
              + " damaged, delete the state folder and start from a snapshot or replay.");
    }
  }

  static long allocate(long bytes) {
    long address = invoke(MALLOC, bytes, 0, 0, 0);
    if (address == 0) {
      throw new OutOfMemoryError("No native memory for the state store");
    }
    return address;
  }

  static void free(long address) {
    invoke(FREE, address, 0, 0, 0);
  }

  /** Has the system, where it can, start to read mapped pages that it does not hold. */
  static void willNeed(long page, long bytes) {
    for (long done = 0; done < bytes && ADVISE.isPresent(); done += ADVICE_BYTES_MAX) {
      invoke(ADVISE.get(), page + done, Math.min(bytes - done, ADVICE_BYTES_MAX), WILL_NEED, 0);
    }
  }

  private String symbol() {
    return "mdb_" + name().toLowerCase(Locale.ROOT);
  }

  @SuppressWarnings("EnumOrdinal") // ADDRESSES is built from values().
  private MemorySegment address() {
    return ADDRESSES.get(ordinal());
  }

  private static long invoke(MemorySegment function, long a, long b, long c, long d) {
    try {
      return (long) CALL.invokeExact(function, a, b, c, d);
    } catch (RuntimeException | Error unchecked) {
      throw unchecked;
    } catch (Throwable impossible) {
      throw new AssertionError(impossible);
    }
  }

  private static List<MemorySegment> link() {
    SymbolLookup library = load("/org/lmdbjava/native/" + libraryName());
    return List.of(values()).stream().map(f -> library.findOrThrow(f.symbol())).toList();
  }

  private static SymbolLookup load(String resource) {
    try (InputStream in = Lmdb.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw new StoreException("There is no LMDB library for this platform: " + resource);
      }
      Path file = Files.createTempFile("nyala-lmdb", resource.substring(resource.indexOf('.')));
      try {
        Files.write(file, in.readAllBytes());
        return SymbolLookup.libraryLookup(file, Arena.global());
      } finally {
        deleteLoaded(file);
      }
    } catch (IOException | IllegalArgumentException e) {
      // Other threads are told only the message of a failed initializer.
      throw new StoreException(
          "Cannot load LMDB (%s). Point java.io.tmpdir at a writable folder that allows execution."
              .formatted(e.getMessage()),
          e);
    }
  }

  private static void deleteLoaded(Path file) throws IOException {
    if (!file.toString().endsWith(".dll")) { // Windows keeps a loaded library locked.
      Files.delete(file);
    }
  }

  private static String libraryName() {
    String arch = System.getProperty("os.arch", "").replace("amd64", "x86_64");
    String os = System.getProperty("os.name", "");
    if (os.startsWith("Windows")) {
      return arch + "-windows-gnu.dll";
    }
    if (os.startsWith("Mac")) {
      return arch + "-macos-none.so";
    }
    boolean glibc = LINKER.defaultLookup().find("gnu_get_libc_version").isPresent();
    return arch + (glibc ? "-linux-gnu.so" : "-linux-musl.so");
  }
}
