package dev.nyala.chain.snapshot;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;

/** Just enough of the tar format to find one member by its first bytes. */
final class Tar {
  private static final int BLOCK = 512;
  private static final int SIZE_OFFSET = 124;
  private static final int SIZE_LENGTH = 12;
  private static final int MAGIC_OFFSET = 257;

  /** Looks ahead at a member's content, and leaves the stream where it was. */
  interface Wanted {
    boolean beginsAt(InputStream in) throws IOException;
  }

  private Tar() {}

  static boolean beginsAt(InputStream in) throws IOException {
    return SnapshotInput.holds(in, MAGIC_OFFSET, "ustar".getBytes(US_ASCII));
  }

  /** Stops at the member's content, or at the end of the archive. */
  static void skipToMember(InputStream in, Wanted wanted) throws IOException {
    while (beginsAt(in)) {
      long size = sizeOf(in.readNBytes(BLOCK));
      if (wanted.beginsAt(in)) {
        return;
      }
      in.skipNBytes(Math.ceilDiv(size, BLOCK) * BLOCK);
    }
  }

  /** Octal text, or binary if the top bit is set. */
  private static long sizeOf(byte[] header) {
    boolean isBinary = header[SIZE_OFFSET] < 0;
    long size = 0;
    for (int i = isBinary ? 1 : 0; i < SIZE_LENGTH; i++) {
      int digit = header[SIZE_OFFSET + i] & 0xff;
      if (isBinary) {
        size = size << 8 | digit;
      } else if (digit >= '0' && digit <= '7') {
        size = size << 3 | (digit - '0');
      }
    }
    return size;
  }
}
