package dev.nyala.node.fork;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;

/**
 * Ids for fetched rows, since no API gives the real ones. They follow from a row's key, and lie far
 * above those that the fork gives its own rows.
 */
final class ForkIds {
  private static final long FIRST = 1L << 62;

  private ForkIds() {}

  static long of(Key key) {
    return FIRST | (Digest.of(Bytes.wrap(key.toBytes())).word0() >>> 3);
  }

  static boolean isFetched(long id) {
    return id >= FIRST;
  }
}
