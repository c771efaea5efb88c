package dev.nyala.failover.group;

import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.production.Watermark;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Map;
import java.util.Optional;

/** What a member asks of the {@link SigningRecord}. */
public sealed interface Change extends Packable {
  static Change read(ByteReader in) {
    int type = in.readUint8();
    return switch (type) {
      case Join.TYPE -> new Join(RecordCodec.readWatermarks(in), RecordCodec.readSafety(in));
      case Appoint.TYPE -> new Appoint(in.readInt64(), in.readString());
      case Block.TYPE ->
          new Block(
              in.readName(),
              RecordCodec.readWatermark(in),
              in.readOptional(ByteReader::readUint32),
              in.readBytes());
      case Vote.TYPE -> new Vote(RecordCodec.readSafety(in), RecordCodec.readSafety(in));
      default ->
          throw new IllegalArgumentException("The fail-over log has an entry of type " + type);
    };
  }

  /** A member has started, and adds what its own files say that the keys have signed. */
  record Join(Map<Name, Watermark> watermarks, Map<BlsPublicKey, FinalizerSafetyState> safety)
      implements Change {
    private static final int TYPE = 0;

    @Override
    public void write(ByteWriter out) {
      RecordCodec.writeWatermarks(out.writeUint8(TYPE), watermarks);
      RecordCodec.writeSafety(out, safety);
    }
  }

  /** Makes a member the signer, unless the signer has changed since that epoch. */
  record Appoint(long epoch, String member) implements Change {
    private static final int TYPE = 1;

    @Override
    public void write(ByteWriter out) {
      out.writeUint8(TYPE).writeInt64(epoch).writeString(member);
    }
  }

  /**
   * The signer wants to publish a block. The block itself is stored too, so that the others can
   * publish it and build on it if the signer dies.
   *
   * @param firstConfirmed under DPoS, the lowest height that the block confirms, its own included
   */
  record Block(Name producer, Watermark position, Optional<Long> firstConfirmed, Bytes packed)
      implements Change {
    private static final int TYPE = 2;

    public static Block of(SignedBlock block) {
      BlockHeader header = block.header();
      return new Block(
          header.producer(),
          new Watermark(block.blockNum(), block.timestamp()),
          header.isProperSavanna()
              ? Optional.empty()
              : Optional.of(block.blockNum() - header.confirmed()),
          block.packed());
    }

    @Override
    public void write(ByteWriter out) {
      RecordCodec.writeWatermark(out.writeUint8(TYPE).writeName(producer), position);
      out.writeOptional(firstConfirmed, ByteWriter::writeUint32).writeBytes(packed);
    }
  }

  /**
   * The signer wants to vote.
   *
   * @param before the group's records by which it decided; a key that had none is absent
   * @param after the records of the keys that vote, once they have
   */
  record Vote(
      Map<BlsPublicKey, FinalizerSafetyState> before, Map<BlsPublicKey, FinalizerSafetyState> after)
      implements Change {
    private static final int TYPE = 3;

    @Override
    public void write(ByteWriter out) {
      RecordCodec.writeSafety(out.writeUint8(TYPE), before);
      RecordCodec.writeSafety(out, after);
    }
  }
}
