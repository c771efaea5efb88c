package dev.nyala.protocol.block;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.transaction.PackedTransaction;

/** One entry of a block: a transaction that a user sent, or the id of a deferred one. */
public sealed interface TransactionReceipt extends Packable {
  ReceiptHeader header();

  /** The transaction's id. */
  Digest id();

  /** The leaf in the block's transaction tree. */
  Digest digest();

  default TransactionStatus status() {
    return header().status();
  }

  default long cpuUsageUs() {
    return header().cpuUsageUs();
  }

  default long netUsageWords() {
    return header().netUsageWords();
  }

  static TransactionReceipt read(ByteReader in) {
    ReceiptHeader header = ReceiptHeader.read(in);
    return in.readVariantIndex(2) == 0
        ? new Deferred(header, in.readDigest())
        : new Packed(header, PackedTransaction.read(in));
  }

  /** Moves past a receipt without decoding its transaction. */
  static void skip(ByteReader in) {
    ReceiptHeader.read(in);
    if (in.readVariantIndex(2) == 0) {
      in.skip(Digest.SIZE);
    } else {
      PackedTransaction.skip(in);
    }
  }

  /** The receipt of a transaction that waited in the chain's state. */
  record Deferred(ReceiptHeader header, Digest id) implements TransactionReceipt {
    @Override
    public Digest digest() {
      return new ByteWriter(48).write(header).writeDigest(id).digest();
    }

    @Override
    public void write(ByteWriter out) {
      out.write(header).writeVarUint32(0).writeDigest(id);
    }
  }

  /** The receipt of a transaction that the block itself carries. */
  record Packed(ReceiptHeader header, PackedTransaction trx) implements TransactionReceipt {
    @Override
    public Digest id() {
      return trx.id();
    }

    @Override
    public Digest digest() {
      return new ByteWriter(48).write(header).writeDigest(trx.packedDigest()).digest();
    }

    @Override
    public void write(ByteWriter out) {
      out.write(header).writeVarUint32(1).write(trx);
    }
  }
}
