package dev.nyala.platform.ffi;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Zeroed native memory for the arguments of a few calls, freed all at once. */
public final class NativeScratch implements AutoCloseable {
  /** Enough that a signature's recovery takes one allocation. */
  private static final int BLOCK_SIZE = 1024;

  @SuppressWarnings("restricted")
  private static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private final Arena arena = Arena.ofConfined();
  private final boolean secret;
  private MemorySegment block = arena.allocate(BLOCK_SIZE, Long.BYTES);
  private long used;

  public NativeScratch() {
    this(false);
  }

  private NativeScratch(boolean secret) {
    this.secret = secret;
  }

  /** Returns a scratch of at most a kilobyte that is wiped when it is closed. */
  public static NativeScratch forSecrets() {
    return new NativeScratch(true);
  }

  /** Returns the address of {@code size} zero bytes, aligned to a word. */
  public long allocate(long size) {
    long aligned = (size + Long.BYTES - 1) & -Long.BYTES;
    if (used + aligned > block.byteSize()) {
      if (secret) {
        throw new IllegalStateException("secrets must fit the one block that is wiped");
      }
      block = arena.allocate(Math.max(aligned, BLOCK_SIZE), Long.BYTES);
      used = 0;
    }
    used += aligned;
    return block.address() + used - aligned;
  }

  public long copyOf(byte[] data) {
    long address = allocate(data.length);
    write(address, data);
    return address;
  }

  /** Returns the address of a word that holds {@code first} and is followed by a null word. */
  public long words(long first) {
    long address = allocate(2 * Long.BYTES);
    writeLong(address, first);
    return address;
  }

  public static byte[] read(long address, int size) {
    var data = new byte[size];
    MemorySegment.copy(MEMORY, JAVA_BYTE, address, data, 0, size);
    return data;
  }

  public static void write(long address, byte[] data) {
    MemorySegment.copy(data, 0, MEMORY, JAVA_BYTE, address, data.length);
  }

  public static int readInt(long address) {
    return MEMORY.get(JAVA_INT, address);
  }

  public static long readLong(long address) {
    return MEMORY.get(JAVA_LONG, address);
  }

  public static void writeLong(long address, long value) {
    MEMORY.set(JAVA_LONG, address, value);
  }

  @Override
  public void close() {
    if (secret) {
      block.fill((byte) 0);
    }
    arena.close();
  }
}
