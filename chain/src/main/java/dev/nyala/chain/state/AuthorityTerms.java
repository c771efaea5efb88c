package dev.nyala.chain.state;

import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.HashSet;
import java.util.Set;

/**
 * The numbers under which {@link Tables#PERMISSIONS_BY_AUTHORIZER} files a permission. They are
 * stored, and different keys or levels may share one.
 */
public final class AuthorityTerms {
  private AuthorityTerms() {}

  /** The account's name. */
  public static long of(PermissionLevel level) {
    return level.actor().bits();
  }

  /** The start of the point's x coordinate. */
  public static long of(PublicKey key) {
    return new ByteReader(key.point().unsafeArray(), 1, Long.BYTES).readInt64();
  }

  static Set<Long> of(Authority authority) {
    var terms = new HashSet<Long>();
    authority.accounts().forEach(entry -> terms.add(of(entry.permission())));
    authority.keys().forEach(entry -> terms.add(of(entry.key())));
    return terms;
  }
}
