package dev.nyala.blocklog;

import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The start of a block log file.
 *
 * @param version nodeos's, 1 to 3
 * @param pruned whether the oldest blocks may be gone, and the file ends with the count of the rest
 * @param firstBlock the block that the index begins with
 */
public record LogHeader(
    EntryFraming framing,
    int version,
    boolean pruned,
    long firstBlock,
    Digest chainId,
    Optional<Genesis> genesis)
    implements Packable {
  private static final int NEWEST_VERSION = 3;
  private static final long PRUNED_FLAG = 1L << 31;
  private static final long END_OF_HEADER = -1;
  private static final long BLOG_MAGIC = 0x474f4c42; // "BLOG"
  private static final long BLOG_VERSION = 1;

  public static LogHeader fromGenesis(Genesis genesis, EntryFraming framing) {
    return new LogHeader(
        framing, NEWEST_VERSION, false, 1, genesis.chainId(), Optional.of(genesis));
  }

  /** For a log that begins after the first block. */
  public static LogHeader from(long firstBlock, Digest chainId, EntryFraming framing) {
    return new LogHeader(framing, NEWEST_VERSION, false, firstBlock, chainId, Optional.empty());
  }

  public static LogHeader of(Path file) {
    try (InputStream source = Files.newInputStream(file)) {
      return new ValueStream(source, 0).read(LogHeader::read);
    } catch (ChainException error) {
      throw new StorageException(
          file,
          "is no block log: at offset 0, before any block, "
              + error.detail()
              + ". Check the path, or restore the file from a copy.");
    } catch (IOException cause) {
      throw new StorageException(file, cause);
    }
  }

  private static LogHeader read(ByteReader in) {
    long word = in.readUint32();
    EntryFraming framing = word == BLOG_MAGIC ? EntryFraming.BLOG : EntryFraming.NODEOS;
    if (framing == EntryFraming.BLOG) {
      if (in.readUint32() != BLOG_VERSION) {
        throw ErrorCode.BLOCK_LOG_UNSUPPORTED_VERSION.because(
            "its BLog version is newer than this release");
      }
      word = in.readUint32();
    }
    long version = word & ~PRUNED_FLAG;
    if (version < 1 || version > NEWEST_VERSION) {
      throw ErrorCode.BLOCK_LOG_UNSUPPORTED_VERSION.because(
          "it claims version " + version + ", where 1 to 3 exist");
    }
    long first = version == 1 ? 1 : in.readUint32();
    Optional<Genesis> genesis =
        version < 3 || first == 1 ? Optional.of(Genesis.read(in)) : Optional.empty();
    Digest chainId = genesis.isPresent() ? genesis.get().chainId() : in.readDigest();
    if (first == 0 || (version > 1 && in.readInt64() != END_OF_HEADER)) {
      throw ErrorCode.BLOCK_LOG.because("its header is damaged");
    }
    return new LogHeader(framing, (int) version, word != version, first, chainId, genesis);
  }

  @Override
  public void write(ByteWriter out) {
    if (framing == EntryFraming.BLOG) {
      out.writeUint32(BLOG_MAGIC).writeUint32(BLOG_VERSION);
    }
    out.writeUint32(version | (pruned ? PRUNED_FLAG : 0));
    if (version > 1) {
      out.writeUint32(firstBlock);
    }
    genesis.ifPresentOrElse(out::write, () -> out.writeDigest(chainId));
    if (version > 1) {
      out.writeInt64(END_OF_HEADER);
    }
  }

  /** The header of a new, unpruned file of the same chain. */
  public LogHeader forFileFrom(long blockNum, EntryFraming newFraming) {
    return blockNum == 1
        ? fromGenesis(genesis.orElseThrow(), newFraming)
        : from(blockNum, chainId, newFraming);
  }

  /** Where the index holds a block's position. */
  long indexOffsetOf(long blockNum) {
    return (blockNum - firstBlock) * Long.BYTES;
  }

  /** The bytes after the last entry: a pruned file's count of blocks. */
  int trailerSize() {
    return pruned ? Integer.BYTES : 0;
  }

  LogHeader asPruned() {
    return new LogHeader(framing, version, true, firstBlock, chainId, genesis);
  }
}
