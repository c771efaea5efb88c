package dev.nyala.wasm;

import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Memory outside the heap that grows without a copy, and is freed with this object. A page takes
 * room only once it is written. New bytes are not cleared.
 */
public final class NativeBlock {
  /** All addresses. As a constant, it costs compiled code no check of its own. */
  @SuppressWarnings("restricted")
  public static final MemorySegment ADDRESS_SPACE = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private static final Cleaner CLEANER = Cleaner.create();

  private final AtomicLong address = new AtomicLong();
  private long capacity;

  public NativeBlock() {
    AtomicLong last = address;
    CLEANER.register(this, () -> Libc.free(last.get()));
  }

  /** Makes room for that many bytes, and returns the address at which the content now lies. */
  public long reserve(long bytes) {
    if (bytes > capacity) {
      long larger = Math.max(bytes, capacity + capacity / 4);
      long moved = Libc.realloc(address.get(), larger);
      if (moved == 0) {
        throw new OutOfMemoryError(
            "A contract needs " + (bytes >> 20) + " MiB outside the heap; the system has no more");
      }
      address.set(moved);
      capacity = larger;
    }
    return address.getPlain();
  }
}
