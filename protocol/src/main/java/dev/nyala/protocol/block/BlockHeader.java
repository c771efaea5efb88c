package dev.nyala.protocol.block;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.transaction.Extension;
import java.util.List;
import java.util.Optional;

/** The part of a block that its id covers. */
public record BlockHeader(
    BlockTimestamp timestamp,
    Name producer,
    int confirmed,
    Digest previous,
    Digest transactionMroot,
    Digest actionMroot,
    long scheduleVersion,
    Optional<ProducerSchedule> newProducers,
    List<Extension> headerExtensions)
    implements Packable {

  /** The schedule version that marks a block made under Savanna, after the transition. */
  public static final long SAVANNA_SCHEDULE_VERSION = 1L << 31;

  /**
   * Block 1 follows from the genesis alone, so this is the first in which two chains can differ.
   */
  public static final long FIRST_PRODUCED_BLOCK = 2;

  /** Where {@code previous}, and with it the number of the block before, lies in packed form. */
  public static final int PREVIOUS_OFFSET = 14;

  public BlockHeader {
    headerExtensions = List.copyOf(headerExtensions);
  }

  public static BlockHeader read(ByteReader in) {
    return new BlockHeader(
        in.readBlockTimestamp(),
        in.readName(),
        in.readUint16(),
        in.readDigest(),
        in.readDigest(),
        in.readDigest(),
        in.readUint32(),
        in.readOptional(ProducerSchedule::read),
        in.readList(Extension::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeBlockTimestamp(timestamp).writeName(producer).writeUint16(confirmed);
    out.writeDigest(previous).writeDigest(transactionMroot).writeDigest(actionMroot);
    out.writeUint32(scheduleVersion).writeOptional(newProducers).writeList(headerExtensions);
  }

  public long blockNum() {
    return (previous.blockNum() + 1) & 0xffff_ffffL;
  }

  public Digest digest() {
    return new ByteWriter(192).write(this).digest();
  }

  /** The digest, with the block number as its first four bytes. Computed at each call. */
  public Digest id() {
    Digest digest = digest();
    long word0 = (blockNum() << 32) | (digest.word0() & 0xffff_ffffL);
    return new Digest(word0, digest.word1(), digest.word2(), digest.word3());
  }

  public boolean isProperSavanna() {
    return scheduleVersion == SAVANNA_SCHEDULE_VERSION;
  }

  /** True from the first block of the transition to Savanna. */
  public boolean hasFinalityExtension() {
    return Extension.contains(headerExtensions, FinalityExtension.TYPE);
  }

  /** Checks and decodes the extensions, at each call. */
  public HeaderExtensions extensions() {
    return HeaderExtensions.decode(headerExtensions);
  }
}
