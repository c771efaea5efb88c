package dev.nyala.protocol.transaction;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import java.util.List;

/**
 * What a {@link PackedTransaction} holds, decoded.
 *
 * @param weight its expanded bytes, and more for list elements that pack into next to nothing
 */
record TransactionContent(
    Transaction transaction, Bytes canonicalTrx, List<Bytes> contextFreeData, long weight) {
  private static final int ELEMENT_WEIGHT = 16;

  static TransactionContent decode(
      Compression compression, Bytes packedContextFreeData, Bytes packedTrx) {
    Bytes plain = compression.expand(packedTrx);
    var in = new ByteReader(plain);
    Transaction transaction = Transaction.read(in);
    boolean canonical = in.overlongCount() == 0 && !in.hasRemaining();

    // No data may be no bytes, a zlib stream of no bytes (as eosjs sends it), or an empty list.
    Bytes data =
        packedContextFreeData.isEmpty() ? Bytes.EMPTY : compression.expand(packedContextFreeData);
    List<Bytes> parts =
        data.isEmpty() ? List.of() : new ByteReader(data).readList(ByteReader::readBytes);

    long elements = (long) parts.size() + transaction.transactionExtensions().size();
    return new TransactionContent(
        transaction,
        canonical ? plain : Bytes.wrap(transaction.pack()),
        parts,
        ELEMENT_WEIGHT * elements + plain.size() + data.size());
  }
}
