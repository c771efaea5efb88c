package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A delayed or deferred transaction that waits to run. The sender of a delayed one is empty. */
public record GeneratedTransactionRow(
    long id,
    Digest trxId,
    Name sender,
    UInt128 senderId,
    Name payer,
    TimePoint delayUntil,
    TimePoint expiration,
    TimePoint published,
    Bytes packedTrx)
    implements Packable {

  public static GeneratedTransactionRow read(long id, ByteReader in) {
    return new GeneratedTransactionRow(
        id,
        in.readDigest(),
        in.readName(),
        in.readUint128(),
        in.readName(),
        in.readTimePoint(),
        in.readTimePoint(),
        in.readTimePoint(),
        in.readLargeBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(trxId)
        .writeName(sender)
        .writeUint128(senderId)
        .writeName(payer)
        .writeTimePoint(delayUntil)
        .writeTimePoint(expiration)
        .writeTimePoint(published)
        .writeLargeBytes(packedTrx);
  }

  public static Key key(Digest trxId) {
    return Keys.of(trxId);
  }

  public static Key senderKey(Name sender, UInt128 senderId) {
    return Key.of(sender.bits(), senderId.high(), senderId.low());
  }

  /** The prefix of a moment in the index by delay. */
  public static Key timePrefix(TimePoint time) {
    return Key.of(Key.signed(time.micros()));
  }

  /** The id under which the empty sender files a delayed transaction: the last half of its hash. */
  public static UInt128 senderIdOf(Digest trxId) {
    return new UInt128(Long.reverseBytes(trxId.word3()), Long.reverseBytes(trxId.word2()));
  }

  public GeneratedTransactionRow withPackedTrx(Bytes packedTrx) {
    return new GeneratedTransactionRow(
        id, trxId, sender, senderId, payer, delayUntil, expiration, published, packedTrx);
  }

  public long billableSize() {
    return BillableSize.GENERATED_TRANSACTION + packedTrx.size();
  }
}
