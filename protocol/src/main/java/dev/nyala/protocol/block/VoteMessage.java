package dev.nyala.protocol.block;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import dev.nyala.protocol.crypto.bls.BlsSignature;

/** One finalizer's vote on one block. */
public record VoteMessage(
    Digest blockId, boolean strong, BlsPublicKey finalizerKey, BlsSignature sig)
    implements Packable {

  public static VoteMessage read(ByteReader in) {
    return new VoteMessage(
        in.readDigest(), in.readBool(), BlsPublicKey.read(in), BlsSignature.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(blockId).writeBool(strong).write(finalizerKey).write(sig);
  }
}
