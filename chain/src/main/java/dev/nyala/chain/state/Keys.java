package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Digest;

/** Keys that several tables share. */
final class Keys {
  private Keys() {}

  /** Orders digests by their bytes. */
  static Key of(Digest digest) {
    return Key.of(digest.word0(), digest.word1(), digest.word2(), digest.word3());
  }

  /** Orders by a number, then by a digest. */
  static Key of(long number, Digest digest) {
    return Key.of(number, digest.word0(), digest.word1(), digest.word2(), digest.word3());
  }
}
