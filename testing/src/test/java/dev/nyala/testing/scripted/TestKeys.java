package dev.nyala.testing.scripted;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;

/** Keys that follow from a name, so that a seed gives the same chain every time. */
public final class TestKeys {
  private TestKeys() {}

  public static PrivateKey of(Name account) {
    return PrivateKey.of(KeyType.K1, Digest.of(Bytes.ofUtf8(account.toString())));
  }

  public static BlsPrivateKey finalizer(Name account) {
    return BlsPrivateKey.fromSeed(Digest.of(Bytes.ofUtf8(account.toString())).toArray());
  }
}
