package dev.nyala.failover.log;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A member's {@link LogContents} on disk: a header, a record with all of them, and then a record
 * for each change. A record is synced before the next is written, so a crash can tear only the
 * last.
 */
final class LogFile {
  private static final int MAGIC = 0x4c46_594e; // "NYFL"
  private static final int VERSION = 1;
  private static final int RECORD_HEADER_BYTES = 3 * Integer.BYTES;
  private static final String REMEDY =
      " Delete it and start again: this member then copies the log from the others.";

  private final Path file;
  private final Digest groupId;
  private final String member;
  private long size;

  LogFile(Path file, Digest groupId, String member) {
    this.file = file;
    this.groupId = groupId;
    this.member = member;
  }

  /** Empty if there is no file. */
  Optional<LogContents> read() {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    byte[] content = StorageException.getting(file, () -> Files.readAllBytes(file));
    try {
      return Optional.of(parse(content));
    } catch (ChainException _) {
      throw damaged();
    }
  }

  private LogContents parse(byte[] content) {
    var in = new ByteReader(content);
    if (in.readInt32() != MAGIC) {
      throw damaged();
    }
    int version = in.readInt32();
    if (version != VERSION) {
      throw new StorageException(
          file, "has version " + version + ", which this release cannot read. Use a newer one.");
    }
    int position = in.position();
    ByteReader first = recordAt(content, position);
    if (first == null) {
      throw damaged();
    }
    position += RECORD_HEADER_BYTES + first.remaining();
    checkOwner(first.readDigest(), first.readString());
    LogContents contents = LogContents.read(first);
    for (ByteReader change; (change = recordAt(content, position)) != null; ) {
      position += RECORD_HEADER_BYTES + change.remaining();
      contents =
          contents
              .withVote(change.readInt32(), change.readString())
              .withEntriesAfter(change.readInt64(), change.readList(LogContents.Entry::read));
    }
    // A sound record after a bad one means damage and not a crash: promises would be forgotten.
    if (IntStream.range(position, content.length).anyMatch(at -> recordAt(content, at) != null)) {
      throw damaged();
    }
    return contents;
  }

  private void checkOwner(Digest storedGroup, String storedMember) {
    if (!storedGroup.equals(groupId)) {
      throw new StorageException(
          file,
          "belongs to another chain, or to a group with other members. Restore failover-member, or"
              + " form the group anew as docs/producers.md describes.");
    }
    if (!storedMember.equals(member)) {
      throw new StorageException(
          file, "belongs to the member " + storedMember + ", and this is " + member + "." + REMEDY);
    }
  }

  private StorageException damaged() {
    return new StorageException(file, "is damaged." + REMEDY);
  }

  /** Replaces the file. */
  void write(LogContents contents) {
    var out = new ByteWriter().writeInt32(MAGIC).writeInt32(VERSION);
    var payload = new ByteWriter().writeDigest(groupId).writeString(member).write(contents);
    byte[] content = out.writeRaw(framed(out.size(), payload)).toArray();
    StorageException.running(file, () -> DurableFiles.replace(file, content));
    size = content.length;
  }

  /** Adds the term, the vote, and the entries after the last one that the file has right. */
  void append(LogContents contents, long savedThrough) {
    var payload =
        new ByteWriter()
            .writeInt32(contents.term())
            .writeString(contents.votedFor())
            .writeInt64(savedThrough)
            .writeList(contents.entriesAfter(savedThrough));
    byte[] record = framed(size, payload);
    StorageException.running(
        file,
        () -> {
          try (var channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            new PositionalFile(file, channel).write(size, ByteBuffer.wrap(record));
            channel.force(false);
          }
        });
    size += record.length;
  }

  /** A record names its own position, so that bytes within a block do not pass for one. */
  private static byte[] framed(long position, ByteWriter payload) {
    return new ByteWriter(RECORD_HEADER_BYTES + payload.size())
        .writeUint32(position)
        .writeInt32(payload.size())
        .writeInt32(checksum(payload.unsafeArray(), 0, payload.size()))
        .writeRaw(payload.unsafeArray(), 0, payload.size())
        .toArray();
  }

  private static @Nullable ByteReader recordAt(byte[] content, int position) {
    int start = position + RECORD_HEADER_BYTES;
    if (start > content.length) {
      return null;
    }
    var header = new ByteReader(content, position, RECORD_HEADER_BYTES);
    if (header.readUint32() != position) {
      return null;
    }
    int length = header.readInt32();
    boolean isSound =
        length > 0
            && length <= content.length - start
            && header.readInt32() == checksum(content, start, length);
    return isSound ? new ByteReader(content, start, length) : null;
  }

  private static int checksum(byte[] content, int start, int length) {
    var crc = new CRC32C();
    crc.update(content, start, length);
    return (int) crc.getValue();
  }
}
