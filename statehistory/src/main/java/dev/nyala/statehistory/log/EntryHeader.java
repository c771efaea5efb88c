package dev.nyala.statehistory.log;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The start of an entry in a log file, and where it lies.
 *
 * <pre>
 * entry:   magic (8) | block id (32) | payload size (8) | payload | position of the entry (8)
 * payload: 1 (4) | uncompressed size (8) | zlib stream      since Leap 4
 *          any other number (4) | zlib stream               before
 * </pre>
 *
 * The magic is the name "ship", with a version in its lowest 16 bits and features in the next 16.
 */
record EntryHeader(long position, long magic, Digest blockId, long payloadSize) {
  static final int SIZE = 48;
  static final long MAGIC = Name.of("ship").bits();

  /** Marks a payload that states its uncompressed size. */
  static final int SIZED_PAYLOAD = 1;

  static final int SIZED_PREFIX = Integer.BYTES + Long.BYTES;

  private static final long PRUNED_FEATURE = 1L << 16;
  private static final long FEATURE_BITS = 0xFFFF_0000L;

  /** What lies at a position, entry or not; null if the file is too short. */
  static @Nullable EntryHeader read(PositionalFile file, long position) throws IOException {
    ByteBuffer bytes = file.read(position, SIZE);
    if (bytes == null) {
      return null;
    }
    Digest blockId = Digest.fromBytes(bytes.array(), bytes.arrayOffset() + Long.BYTES);
    return new EntryHeader(position, bytes.getLong(0), blockId, bytes.getLong(SIZE - Long.BYTES));
  }

  /** The entry at a position, or null unless one starts there and ends as it should. */
  static @Nullable EntryHeader readWhole(PositionalFile file, long position) throws IOException {
    EntryHeader header = read(file, position);
    boolean whole =
        header != null
            && header.isSupported()
            && header.payloadSize > Integer.BYTES
            && header.end() > position
            && file.readPosition(header.payloadEnd()) == position;
    return whole ? header : null;
  }

  /** The whole entry that ends exactly at {@code end}, or null. */
  static @Nullable EntryHeader readEndingAt(PositionalFile file, long end) throws IOException {
    EntryHeader header = readWhole(file, file.readPosition(end - Long.BYTES));
    return header != null && header.end() == end ? header : null;
  }

  void writeTo(ByteBuffer target) {
    target.putLong(magic).put(blockId.toArray()).putLong(payloadSize);
  }

  boolean isSupported() {
    return (magic & ~FEATURE_BITS) == MAGIC;
  }

  /** Set in the first header of a file that nodeos prunes, which ends with a count of blocks. */
  boolean marksPrunedFile() {
    return (magic & PRUNED_FEATURE) != 0;
  }

  long blockNum() {
    return blockId.blockNum();
  }

  long payloadStart() {
    return position + SIZE;
  }

  long payloadEnd() {
    return payloadStart() + payloadSize;
  }

  long end() {
    return payloadEnd() + Long.BYTES;
  }
}
