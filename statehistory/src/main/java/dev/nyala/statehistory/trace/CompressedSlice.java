package dev.nyala.statehistory.trace;

import dev.nyala.platform.files.PositionalFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/**
 * A {@code .clog} file of nodeos: raw deflate data, a table of the points from which it can be
 * inflated, and the number of those as a uint16.
 */
final class CompressedSlice {
  /** The inflated bytes from one point to the next. */
  static final int STRIDE = 6 << 20;

  private static final int POINT_BYTES = 2 * Long.BYTES;

  private CompressedSlice() {}

  /** The inflated bytes from this offset on. The caller closes the inflater and the file. */
  static InputStream from(PositionalFile file, long offset, Inflater inflater) throws IOException {
    long countAt = file.size() - Short.BYTES;
    int count = Short.toUnsignedInt(require(file, countAt, Short.BYTES).getShort());
    int point = Math.clamp(offset / STRIDE, 0, count);
    long start = 0;
    if (point > 0) {
      ByteBuffer table = require(file, countAt - (long) count * POINT_BYTES, count * POINT_BYTES);
      // A point is a C++ tuple as it lay in memory, so the order of its two offsets depends on the
      // library that nodeos was built with.
      int deflatedAt = table.getLong(0) == STRIDE ? Long.BYTES : 0;
      start = table.getLong((point - 1) * POINT_BYTES + deflatedAt);
    }
    if (start < 0) {
      throw new IOException("its table of seek points is damaged");
    }
    var in =
        new InflaterInputStream(
            Channels.newInputStream(file.channel().position(start)), inflater, 1 << 16);
    in.skipNBytes(offset - (long) point * STRIDE);
    return in;
  }

  private static ByteBuffer require(PositionalFile file, long position, int length)
      throws IOException {
    ByteBuffer bytes = file.read(position, length);
    if (bytes == null) {
      throw new IOException("it is cut short");
    }
    return bytes;
  }
}
