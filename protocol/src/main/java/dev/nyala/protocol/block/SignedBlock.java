package dev.nyala.protocol.block;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Extension;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A whole block. It keeps the bytes it came as, so storing and relaying it packs nothing. */
public final class SignedBlock implements Packable {
  private final BlockHeader header;
  private final Signature producerSignature;
  private final List<TransactionReceipt> transactions;
  private final List<Extension> blockExtensions;
  private final Bytes packed;
  private final Digest id;

  public SignedBlock(
      BlockHeader header,
      Signature producerSignature,
      List<TransactionReceipt> transactions,
      List<Extension> blockExtensions) {
    this.header = header;
    this.producerSignature = producerSignature;
    this.transactions = List.copyOf(transactions);
    this.blockExtensions = List.copyOf(blockExtensions);
    var out = new ByteWriter(512 + 256 * transactions.size());
    out.write(header).write(producerSignature).writeList(transactions).writeList(blockExtensions);
    packed = out.toBytes();
    id = header.id();
  }

  private SignedBlock(ByteReader in, @Nullable Bytes source) {
    int start = in.position();
    header = BlockHeader.read(in);
    producerSignature = Signature.read(in);
    transactions = in.readList(TransactionReceipt::read);
    blockExtensions = in.readList(Extension::read);
    packed = source != null && !in.hasRemaining() ? source : in.bytesSince(start);
    id = header.id();
  }

  public static SignedBlock read(ByteReader in) {
    return new SignedBlock(in, null);
  }

  /** Decodes the block that {@code packed} begins with, sharing those bytes. */
  public static SignedBlock unpack(Bytes packed) {
    return new SignedBlock(new ByteReader(packed), packed);
  }

  /** Moves past a block without decoding its transactions, and returns its header. */
  public static BlockHeader skim(ByteReader in) {
    BlockHeader header = SignedBlockHeader.read(in).header();
    for (int left = in.readListSize(); left > 0; left--) {
      TransactionReceipt.skip(in);
    }
    for (int left = in.readListSize(); left > 0; left--) {
      in.skip(Short.BYTES);
      in.skip(in.readBytesSize());
    }
    return header;
  }

  /**
   * A packed block as nodeos would pack it. Any peer can write a block's lengths in more bytes than
   * they need without changing its id, and the block log keeps what came.
   */
  public static Bytes canonical(Bytes packed) {
    var in = new ByteReader(packed);
    var _ = skim(in);
    if (in.overlongCount() == 0) {
      return packed;
    }
    SignedBlock block = unpack(packed);
    return new SignedBlock(
            block.header, block.producerSignature, block.transactions, block.blockExtensions)
        .packed;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeRaw(packed);
  }

  @Override
  public int packedSize() {
    return packed.size();
  }

  public Bytes packed() {
    return packed;
  }

  public BlockHeader header() {
    return header;
  }

  public Signature producerSignature() {
    return producerSignature;
  }

  public SignedBlockHeader signedHeader() {
    return new SignedBlockHeader(header, producerSignature);
  }

  public List<TransactionReceipt> transactions() {
    return transactions;
  }

  public List<Extension> blockExtensions() {
    return blockExtensions;
  }

  /** Checks and decodes the block's own extensions, at each call. */
  public BlockExtensions extensions() {
    return BlockExtensions.decode(blockExtensions);
  }

  /** As {@link #extensions}, but passes over those of an unknown type. */
  public BlockExtensions knownExtensions() {
    return BlockExtensions.decode(
        blockExtensions.stream().filter(BlockExtensions::isKnown).toList());
  }

  public Digest id() {
    return id;
  }

  public long blockNum() {
    return id.blockNum();
  }

  public Digest previous() {
    return header.previous();
  }

  public BlockTimestamp timestamp() {
    return header.timestamp();
  }

  /** What the header's {@code transactionMroot} must be. */
  public Digest transactionRoot() {
    return Merkle.transactionRoot(transactions, header.isProperSavanna());
  }

  /** Compares all the bytes: two different blocks can share an id. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SignedBlock that && packed.equals(that.packed);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return "block " + blockNum() + " (" + id + ")";
  }
}
