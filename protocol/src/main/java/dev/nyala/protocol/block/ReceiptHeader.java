package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A transaction's outcome and what it was billed. */
public record ReceiptHeader(TransactionStatus status, long cpuUsageUs, long netUsageWords)
    implements Packable {

  public static ReceiptHeader read(ByteReader in) {
    return new ReceiptHeader(
        TransactionStatus.withCode(in.readUint8()), in.readUint32(), in.readVarUint32());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint8(status.code()).writeUint32(cpuUsageUs).writeVarUint32(netUsageWords);
  }
}
