package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A transaction that has run and not yet expired, kept to refuse its duplicates. */
public record TransactionRow(long id, TimePointSec expiration, Digest trxId) implements Packable {

  public static TransactionRow read(long id, ByteReader in) {
    return new TransactionRow(id, in.readTimePointSec(), in.readDigest());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeTimePointSec(expiration).writeDigest(trxId);
  }

  /** An id fixes its expiration. With that in front, the keys in use at one time lie together. */
  public static Key key(TimePointSec expiration, Digest trxId) {
    return Keys.of(expiration.seconds(), trxId);
  }
}
