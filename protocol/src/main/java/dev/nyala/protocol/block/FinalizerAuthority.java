package dev.nyala.protocol.block;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;

/**
 * A finalizer and the weight of its vote.
 *
 * @param description usually an account name; kept as bytes, since it is hashed and need not be
 *     UTF-8
 */
public record FinalizerAuthority(Bytes description, long weight, BlsPublicKey publicKey)
    implements Packable {

  public static FinalizerAuthority read(ByteReader in) {
    return new FinalizerAuthority(in.readBytes(), in.readUint64(), BlsPublicKey.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeBytes(description).writeUint64(weight).write(publicKey);
  }
}
