package dev.nyala.protocol.genesis;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PublicKey;

/** The three things that define a chain. Their hash is its id. */
public record Genesis(
    TimePoint initialTimestamp, PublicKey initialKey, ChainConfig initialConfiguration)
    implements Packable {

  /** What nodeos starts from when given no genesis. The key is the well-known development key. */
  public static Genesis defaults() {
    return new Genesis(
        TimePoint.ofMillis(1_527_854_400_000L), // 2018-06-01T12:00:00
        PublicKey.parse("EOS6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5GDW5CV"),
        ChainConfig.DEFAULT);
  }

  public static Genesis read(ByteReader in) {
    return new Genesis(in.readTimePoint(), PublicKey.read(in), ChainConfig.readV0(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeTimePoint(initialTimestamp).write(initialKey);
    initialConfiguration.writeV0(out);
  }

  public Digest chainId() {
    return Digest.of(pack());
  }
}
