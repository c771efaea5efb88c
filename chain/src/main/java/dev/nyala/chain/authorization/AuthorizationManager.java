package dev.nyala.chain.authorization;

import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.action.NativeAction;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.Action;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Decides whether actions are authorized in one state. Cheap to create, and to keep for a while.
 */
public final class AuthorizationManager {
  private final StateReader state;
  private final MinimumPermissions minimums;
  private final ChainConfig config;
  private final Runnable checkDeadline;

  /** {@code checkDeadline} is run between steps, and may throw to end the check. */
  public AuthorizationManager(
      StateReader state, FeatureSet features, ChainConfig config, Runnable checkDeadline) {
    this.state = state;
    this.minimums = new MinimumPermissions(state, features);
    this.config = config;
    this.checkDeadline = checkDeadline;
  }

  /**
   * Checks that the declared permissions are high enough for their actions, that they are
   * satisfied, and that every key is needed.
   */
  public void checkActions(List<Action> actions, Credentials credentials) {
    checkActions(actions, credentials, Set.of());
  }

  /**
   * The same, where the {@code inherited} permissions need to suit but not to be satisfied again.
   */
  public void checkActions(
      List<Action> actions, Credentials credentials, Set<PermissionLevel> inherited) {
    if (isSignedByItsOnlyKey(actions, credentials, inherited)) {
      return;
    }
    Map<PermissionLevel, Long> declared = declaredWithDelays(actions, effectiveDelay(credentials));
    AuthorityChecker checker = checker(credentials);
    for (Map.Entry<PermissionLevel, Long> entry : declared.entrySet()) {
      if (!inherited.contains(entry.getKey())
          && !checker.satisfies(entry.getKey(), entry.getValue())) {
        throw unsatisfied(entry.getKey(), credentials);
      }
    }
    requireAllKeysUsed(checker);
  }

  /** Checks only that the declared permissions suit their actions, as a dry run does. */
  public void checkRelevance(List<Action> actions) {
    declaredWithDelays(actions, 0);
  }

  /** Checks that one permission is satisfied, and that every key is needed. */
  public void checkPermission(PermissionLevel level, Credentials credentials) {
    AuthorityChecker checker = checker(credentials);
    if (!checker.satisfies(level, effectiveDelay(credentials))) {
      throw unsatisfied(level, credentials);
    }
    requireAllKeysUsed(checker);
  }

  /** Picks, in ascending order, those of the candidates that have to sign the actions. */
  public SortedSet<PublicKey> requiredKeys(
      List<Action> actions, Set<PublicKey> candidates, long delayMicros) {
    Credentials credentials = Credentials.ofKeys(candidates, delayMicros);
    AuthorityChecker checker = checker(credentials);
    for (Action action : actions) {
      for (PermissionLevel level : action.authorization()) {
        if (!checker.satisfies(level, delayMicros)) {
          throw unsatisfied(level, credentials);
        }
      }
    }
    return checker.usedKeys();
  }

  /**
   * A shortcut for the usual transaction: its actions are ordinary, they all declare the same
   * permission, that permission is one key, and only that key signed. If this returns false, the
   * transaction may still be valid and has to be weighed in full.
   */
  private boolean isSignedByItsOnlyKey(
      List<Action> actions, Credentials credentials, Set<PermissionLevel> inherited) {
    if (credentials.keys().size() != 1
        || !credentials.permissions().isEmpty()
        || !inherited.isEmpty()
        || config.maxAuthorityDepth() == 0) {
      return false;
    }
    PermissionLevel sole = null;
    for (Action action : actions) {
      if (managesAuthority(action) || action.authorization().size() != 1) {
        return false;
      }
      PermissionLevel level = action.authorization().getFirst();
      if (sole != null && !sole.equals(level)) {
        return false;
      }
      sole = level;
      checkDeadline.run();
      minimums.check(action, level);
    }
    PermissionRow permission = sole == null ? null : Permissions.find(state, sole);
    return permission != null && isSoleKeyAmong(permission.auth(), credentials.keys());
  }

  private static boolean isSoleKeyAmong(Authority authority, Set<PublicKey> keys) {
    if (authority.keys().size() != 1
        || !authority.accounts().isEmpty()
        || !authority.waits().isEmpty()) {
      return false;
    }
    KeyWeight only = authority.keys().getFirst();
    return only.weight() >= authority.threshold() && keys.contains(only.key());
  }

  /** Checks relevance, and gives each declared permission the least delay among its actions. */
  private Map<PermissionLevel, Long> declaredWithDelays(List<Action> actions, long delayMicros) {
    var declared = new TreeMap<PermissionLevel, Long>();
    for (Action action : actions) {
      boolean hasOwnRules = managesAuthority(action);
      long delay = hasOwnRules ? Math.max(delayMicros, minimums.checkNative(action)) : delayMicros;
      for (PermissionLevel level : new LinkedHashSet<>(action.authorization())) {
        checkDeadline.run();
        if (!hasOwnRules) {
          minimums.check(action, level);
        }
        declared.merge(level, delay, Math::min);
      }
    }
    return declared;
  }

  private static boolean managesAuthority(Action action) {
    return action.account().equals(SystemNames.EOSIO)
        && NativeAction.managesAuthority(action.name());
  }

  /** The longest delay that the chain allows meets any wait, so lowering it locks nobody out. */
  private long effectiveDelay(Credentials credentials) {
    long longest = config.maxTransactionDelay() * 1_000_000;
    return credentials.delayMicros() >= longest ? Long.MAX_VALUE : credentials.delayMicros();
  }

  private AuthorityChecker checker(Credentials credentials) {
    return new AuthorityChecker(state, credentials, config.maxAuthorityDepth(), checkDeadline);
  }

  private static void requireAllKeysUsed(AuthorityChecker checker) {
    List<PublicKey> unused = checker.unusedKeys();
    if (!unused.isEmpty()) {
      throw ErrorCode.TX_IRRELEVANT_SIG.because(
          "no declared permission needs the signatures of " + unused);
    }
  }

  private static ChainException unsatisfied(PermissionLevel level, Credentials credentials) {
    return ErrorCode.UNSATISFIED_AUTHORIZATION.because(
        level
            + " is not satisfied by keys "
            + new TreeSet<>(credentials.keys())
            + ", permissions "
            + new TreeSet<>(credentials.permissions())
            + " and a delay of "
            + credentials.delayMicros() / 1000
            + " ms");
  }
}
