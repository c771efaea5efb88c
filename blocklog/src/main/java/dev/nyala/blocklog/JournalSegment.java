package dev.nyala.blocklog;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * One file of the journal: a magic number, a version and the chain id, then for each block its
 * size, its CRC-32C and its bytes.
 */
final class JournalSegment {
  private static final long MAGIC = 0x4a52594e; // "NYRJ"
  private static final long VERSION = 1;
  static final int HEADER_SIZE = 2 * Integer.BYTES + Digest.SIZE;
  static final int PREFIX_SIZE = 2 * Integer.BYTES;

  private JournalSegment() {}

  static byte[] header(Digest chainId) {
    return new ByteWriter().writeUint32(MAGIC).writeUint32(VERSION).writeDigest(chainId).toArray();
  }

  static void write(ByteWriter out, Bytes block) {
    out.writeUint32(block.size()).writeInt32(checksum(block)).writeRaw(block);
  }

  /** The blocks up to the first record that a crash tore; none if the file is of another chain. */
  static List<Bytes> read(Path file, Digest chainId) throws IOException {
    var in = new ByteReader(Files.readAllBytes(file));
    if (in.remaining() < HEADER_SIZE || in.readUint32() != MAGIC) {
      return List.of();
    }
    if (in.readUint32() != VERSION) {
      throw new StorageException(
          file, "was written by a newer release. Run that release, or move the file away.");
    }
    if (!in.readDigest().equals(chainId)) {
      return List.of();
    }
    var blocks = new ArrayList<Bytes>();
    while (in.remaining() >= PREFIX_SIZE) {
      long size = in.readUint32();
      int checksum = in.readInt32();
      Bytes block = size <= in.remaining() ? Bytes.wrap(in.readRaw((int) size)) : Bytes.EMPTY;
      if (block.isEmpty() || checksum(block) != checksum) {
        break;
      }
      blocks.add(block);
    }
    return blocks;
  }

  /** The block of a record that was whole when it was written or last read. */
  static Bytes readAt(Path path, long position) throws IOException {
    try (var file = PositionalFile.openReadOnly(path)) {
      ByteBuffer prefix = file.read(position, PREFIX_SIZE);
      int size = prefix == null ? 0 : prefix.getInt();
      byte[] bytes = new byte[Math.clamp(size, 0, (int) Math.min(file.size(), Integer.MAX_VALUE))];
      boolean isWhole = size > 0 && file.fill(position + PREFIX_SIZE, ByteBuffer.wrap(bytes));
      Bytes block = Bytes.wrap(bytes);
      if (prefix == null || !isWhole || checksum(block) != prefix.getInt()) {
        throw new StorageException(
            path, "has been damaged. Check the disk; after a restart, peers send what it lost.");
      }
      return block;
    }
  }

  static int checksum(Bytes block) {
    var crc = new CRC32C();
    crc.update(block.unsafeArray());
    return (int) crc.getValue();
  }
}
