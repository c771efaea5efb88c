package dev.nyala.statehistory.log;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.statehistory.format.Span;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where the content of an entry that is not compressed lies in its file. Deflate cuts even that
 * into blocks. Whoever keeps this can read a part with no search for them, each of which may wait
 * for the disk.
 *
 * @param start the position of the first block's header
 */
public record PlainContent(long start, List<Integer> blockLengths) implements Packable {
  private static final int BLOCK_HEADER_SIZE = 5;
  private static final byte LAST_BLOCK = 1;

  /** Empty if any of the deflate stream between these positions is compressed. */
  static Optional<PlainContent> find(PositionalFile file, long start, long end) throws IOException {
    var lengths = new ArrayList<Integer>();
    for (long at = start; at < end; at += BLOCK_HEADER_SIZE + lengths.getLast()) {
      ByteBuffer head = file.read(at, BLOCK_HEADER_SIZE);
      if (head == null || (head.get(0) & ~LAST_BLOCK) != 0) {
        break;
      }
      lengths.add(Short.toUnsignedInt(head.getShort(1)));
      if (head.get(0) == LAST_BLOCK) {
        return Optional.of(new PlainContent(start, lengths));
      }
    }
    return Optional.empty();
  }

  public static PlainContent read(ByteReader in) {
    return new PlainContent(in.readInt64(), in.readList(ByteReader::readUint16));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeInt64(start).writeList(blockLengths, ByteWriter::writeUint16);
  }

  /** Reads a part of the content, with no checksum; null if that or the file ends too soon. */
  public byte @Nullable [] part(PositionalFile file, Span span) throws IOException {
    var bytes = ByteBuffer.allocate(span.length());
    long toSkip = span.offset();
    long at = start;
    for (int length : blockLengths) {
      at += BLOCK_HEADER_SIZE;
      if (toSkip < length) {
        bytes.limit((int) Math.min(span.length(), bytes.position() + length - toSkip));
        if (!file.fill(at + toSkip, bytes)) {
          return null;
        }
        if (bytes.position() == span.length()) {
          return bytes.array();
        }
      }
      toSkip = Math.max(0, toSkip - length);
      at += length;
    }
    return null;
  }
}
