package dev.nyala.chain.authorization;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.Set;

/**
 * What stands behind an action: the keys that signed, the permissions that are taken as satisfied,
 * and the time waited. A permission with an empty name stands for all of its account's.
 */
public record Credentials(Set<PublicKey> keys, Set<PermissionLevel> permissions, long delayMicros) {
  /** For a transaction that a user sent. */
  public static Credentials ofKeys(Set<PublicKey> keys, long delayMicros) {
    return new Credentials(keys, Set.of(), delayMicros);
  }

  /** For an inline action or a deferred transaction that a contract sent. */
  public static Credentials ofContract(Name contract, long delayMicros) {
    return new Credentials(
        Set.of(), Set.of(new PermissionLevel(contract, SystemNames.CODE_PERMISSION)), delayMicros);
  }
}
