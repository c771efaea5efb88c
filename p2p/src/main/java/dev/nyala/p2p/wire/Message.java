package dev.nyala.p2p.wire;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.Arrays;
import java.util.List;

/**
 * A message of Spring 1.2's protocol. A frame is its size in 32 bits, its type as a varuint, and
 * its fields.
 */
public sealed interface Message extends Packable {
  int MAX_FRAME_BYTES = 8 << 20;

  /**
   * Values of {@link Handshake#networkVersion}, each named after the first release that spoke it.
   */
  final class Version {
    public static final int EOSIO_2_0 = 1206;
    public static final int EOSIO_2_1 = 1208;
    public static final int LEAP_3 = 1212;
    public static final int LEAP_5 = 1213;
    public static final int SPRING_1_0 = 1214;
    public static final int SPRING_1_1 = 1215;
    public static final int SPRING_1_2 = 1216;

    private Version() {}
  }

  /** Why a peer is sent away, in the order of the wire's numbers. */
  enum Reason {
    NONE,
    SELF,
    DUPLICATE,
    WRONG_CHAIN,
    WRONG_VERSION,
    FORKED,
    UNLINKABLE,
    BAD_TRANSACTION,
    VALIDATION,
    BENIGN_OTHER,
    FATAL_OTHER,
    AUTHENTICATION
  }

  /** What a list of ids is about, in the order of the wire's numbers. */
  enum Mode {
    NONE,
    CATCH_UP,
    LAST_IRR_CATCH_UP,
    NORMAL
  }

  int type();

  default Bytes toFrame() {
    var body = new ByteWriter().write(this);
    return new ByteWriter(body.size() + 5)
        .writeUint32(body.size() + 1L)
        .writeUint8(type())
        .writeRaw(body.unsafeArray(), 0, body.size())
        .toBytes();
  }

  /** Decodes a frame without its size. */
  static Message read(Bytes payload) {
    var in = new ByteReader(payload);
    return switch (in.readVariantIndex(13)) {
      case 0 -> Handshake.read(in);
      case 1 -> new ChainSize(in.readUint32(), in.readDigest(), in.readUint32(), in.readDigest());
      case 2 ->
          new GoAway(
              numbered(Reason.values(), in.readUint32(), Reason.FATAL_OTHER), in.readDigest());
      case 3 -> new Time(in.readInt64(), in.readInt64(), in.readInt64(), in.readInt64());
      case 4 -> new Notice(Ids.read(in), Ids.read(in));
      case 5 -> new Request(Ids.read(in), Ids.read(in));
      case 6 -> new SyncRequest(in.readUint32(), in.readUint32());
      case Block.TYPE -> new Block(SignedBlock.read(in));
      case 8 -> new Trx(PackedTransaction.read(in));
      case 9 -> new Vote(VoteMessage.read(in));
      case 10 -> new BlockNack(in.readDigest());
      case 11 -> new BlockNotice(in.readDigest(), in.readDigest());
      default -> new Gossip(in.readList(GossipEntry::read));
    };
  }

  private static <T> T numbered(T[] values, long number, T ifUnknown) {
    return number < values.length ? values[(int) number] : ifUnknown;
  }

  private static <T> int numberOf(T[] values, T value) {
    return Arrays.asList(values).indexOf(value);
  }

  /** Who a node is and where its chain stands. Times are in nanoseconds. */
  record Handshake(
      int networkVersion,
      Digest chainId,
      Digest nodeId,
      PublicKey key,
      long time,
      Digest token,
      Signature signature,
      String address,
      long rootNum,
      Digest rootId,
      long headNum,
      Digest headId,
      String os,
      String agent,
      int generation)
      implements Message {
    public static final Handshake NONE =
        new Handshake(
            0,
            Digest.ZERO,
            Digest.ZERO,
            PublicKey.K1.EMPTY,
            0,
            Digest.ZERO,
            Signature.K1.EMPTY,
            "",
            0,
            Digest.ZERO,
            0,
            Digest.ZERO,
            "",
            "",
            0);

    static Handshake read(ByteReader in) {
      return new Handshake(
          in.readUint16(),
          in.readDigest(),
          in.readDigest(),
          PublicKey.read(in),
          in.readInt64(),
          in.readDigest(),
          Signature.read(in),
          in.readString(),
          in.readUint32(),
          in.readDigest(),
          in.readUint32(),
          in.readDigest(),
          in.readString(),
          in.readString(),
          in.readInt16());
    }

    @Override
    public int type() {
      return 0;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint16(networkVersion)
          .writeDigest(chainId)
          .writeDigest(nodeId)
          .write(key)
          .writeInt64(time)
          .writeDigest(token)
          .write(signature)
          .writeString(address);
      out.writeUint32(rootNum)
          .writeDigest(rootId)
          .writeUint32(headNum)
          .writeDigest(headId)
          .writeString(os)
          .writeString(agent)
          .writeUint16(generation & 0xffff);
    }
  }

  /** No node sends this any more. */
  record ChainSize(long rootNum, Digest rootId, long headNum, Digest headId) implements Message {
    @Override
    public int type() {
      return 1;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint32(rootNum).writeDigest(rootId).writeUint32(headNum).writeDigest(headId);
    }
  }

  /** The last message on a connection. */
  record GoAway(Reason reason, Digest nodeId) implements Message {
    @Override
    public int type() {
      return 2;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint32(numberOf(Reason.values(), reason)).writeDigest(nodeId);
    }
  }

  /** A ping if {@code origin} is 0, and otherwise the answer to the ping that was sent then. */
  record Time(long origin, long received, long sent, long arrived) implements Message {
    @Override
    public int type() {
      return 3;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeInt64(origin).writeInt64(received).writeInt64(sent).writeInt64(arrived);
    }
  }

  /** One half of a notice or a request. */
  record Ids(Mode mode, long pending, List<Digest> ids) implements Packable {
    public static final Ids NONE = new Ids(Mode.NONE, 0, List.of());

    static Ids read(ByteReader in) {
      return new Ids(
          numbered(Mode.values(), in.readUint32(), Mode.NONE),
          in.readUint32(),
          in.readList(ByteReader::readDigest));
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint32(numberOf(Mode.values(), mode))
          .writeUint32(pending)
          .writeList(ids, ByteWriter::writeDigest);
    }
  }

  /**
   * Tells a peer that it is behind. The sender's irreversible block travels in {@code
   * transactions.pending}.
   */
  record Notice(Ids transactions, Ids blocks) implements Message {
    @Override
    public int type() {
      return 4;
    }

    @Override
    public void write(ByteWriter out) {
      out.write(transactions).write(blocks);
    }
  }

  /** Asks for the blocks up to the peer's head. */
  record Request(Ids transactions, Ids blocks) implements Message {
    @Override
    public int type() {
      return 5;
    }

    @Override
    public void write(ByteWriter out) {
      out.write(transactions).write(blocks);
    }
  }

  /** Asks for a range of blocks; one that ends at 0 calls the last request off. */
  record SyncRequest(long first, long last) implements Message {
    @Override
    public int type() {
      return 6;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint32(first).writeUint32(last);
    }
  }

  /** A whole block. */
  record Block(SignedBlock block) implements Message {
    static final int TYPE = 7;

    /** Adds the frame of a block that has not been decoded. */
    public static void writeFrame(ByteWriter out, Bytes packed) {
      out.writeUint32(packed.size() + 1L).writeUint8(TYPE).writeRaw(packed);
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(ByteWriter out) {
      out.write(block);
    }
  }

  /** A signed transaction. */
  record Trx(PackedTransaction transaction) implements Message {
    @Override
    public int type() {
      return 8;
    }

    @Override
    public void write(ByteWriter out) {
      out.write(transaction);
    }
  }

  /** A finalizer's vote. */
  record Vote(VoteMessage vote) implements Message {
    @Override
    public int type() {
      return 9;
    }

    @Override
    public void write(ByteWriter out) {
      out.write(vote);
    }
  }

  /** The sender had this block already; a zero id asks for whole blocks again. */
  record BlockNack(Digest id) implements Message {
    @Override
    public int type() {
      return 10;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeDigest(id);
    }
  }

  /** Stands for a block that the receiver is likely to have. */
  record BlockNotice(Digest previous, Digest id) implements Message {
    @Override
    public int type() {
      return 11;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeDigest(previous).writeDigest(id);
    }
  }

  /** Producers' endpoints. */
  record Gossip(List<GossipEntry> entries) implements Message {
    @Override
    public int type() {
      return 12;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeList(entries);
    }
  }
}
