package dev.nyala.statehistory.actions;

import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;

/** What a transaction was billed and who signed it, which a search shows with its first action. */
public record Bill(ReceiptHeader receipt, List<Signature> signatures) implements Packable {
  static Bill of(TransactionReceipt receipt) {
    return new Bill(
        receipt.header(),
        receipt instanceof TransactionReceipt.Packed(var _, PackedTransaction packed)
            ? packed.signatures()
            : List.of());
  }

  static Bill read(ByteReader in) {
    return new Bill(ReceiptHeader.read(in), in.readList(Signature::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.write(receipt).writeList(signatures);
  }
}
