package dev.nyala.chain.authorization;

import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Weighs credentials against authorities, and remembers which keys it needed.
 *
 * <p>The order of weighing is part of consensus, because a signature that turns out not to be
 * needed makes a transaction invalid: heavier factors come first and, among equals, waits, then
 * keys, then accounts, each in their stored order. Weighing stops when the threshold is reached.
 */
final class AuthorityChecker {
  private static final int WAIT = 0;
  private static final int KEY = 1;
  private static final int ACCOUNT = 2;

  private final StateReader state;
  private final Credentials credentials;
  private final int maxDepth;
  private final Runnable checkDeadline;

  /** May repeat a key. An authority that fails takes back what it added. */
  private final List<PublicKey> usedKeys = new ArrayList<>();

  /**
   * The answers for one declared permission so far; false while one is being sought, which cuts
   * cycles. As in nodeos, an answer is reused whatever the depth at which it was found.
   */
  private final Map<PermissionLevel, Boolean> answers = new HashMap<>();

  private long delayMicros;

  AuthorityChecker(
      StateReader state, Credentials credentials, int maxDepth, Runnable checkDeadline) {
    this.state = state;
    this.credentials = credentials;
    this.maxDepth = maxDepth;
    this.checkDeadline = checkDeadline;
  }

  boolean satisfies(PermissionLevel declared, long delayMicros) {
    this.delayMicros = delayMicros;
    answers.clear();
    return satisfiesAt(declared, 0);
  }

  SortedSet<PublicKey> usedKeys() {
    return new TreeSet<>(usedKeys);
  }

  List<PublicKey> unusedKeys() {
    if (credentials.keys().isEmpty()) {
      return List.of();
    }
    var unused = new TreeSet<>(credentials.keys());
    usedKeys.forEach(unused::remove);
    return List.copyOf(unused);
  }

  private boolean satisfiesAt(PermissionLevel level, int depth) {
    if (isProvided(level)) {
      return true;
    }
    Boolean known = answers.get(level);
    if (known != null) {
      return known;
    }
    PermissionRow permission = depth < maxDepth ? Permissions.find(state, level) : null;
    if (permission == null) {
      return false;
    }
    answers.put(level, false);
    boolean satisfied = reachesThreshold(permission.auth(), depth + 1);
    answers.put(level, satisfied);
    return satisfied;
  }

  private boolean isProvided(PermissionLevel level) {
    Set<PermissionLevel> provided = credentials.permissions();
    return !provided.isEmpty()
        && (provided.contains(level)
            || provided.contains(new PermissionLevel(level.actor(), Name.EMPTY)));
  }

  private boolean reachesThreshold(Authority authority, int depth) {
    checkDeadline.run();
    int keysBefore = usedKeys.size();
    long total = 0;
    for (long factor : inWeighingOrder(authority)) {
      if (isMet(authority, kindOf(factor), indexOf(factor), depth)) {
        total += weightOf(factor);
      }
      if (total >= authority.threshold()) {
        return true;
      }
    }
    usedKeys.subList(keysBefore, usedKeys.size()).clear();
    return false;
  }

  private boolean isMet(Authority authority, int kind, int index, int depth) {
    return switch (kind) {
      case WAIT -> delayMicros >= authority.waits().get(index).waitSec() * 1_000_000;
      case KEY -> use(authority.keys().get(index).key());
      default -> satisfiesAt(authority.accounts().get(index).permission(), depth);
    };
  }

  private boolean use(PublicKey key) {
    return credentials.keys().contains(key) && usedKeys.add(key);
  }

  private static long[] inWeighingOrder(Authority authority) {
    long[] factors =
        new long[authority.waits().size() + authority.keys().size() + authority.accounts().size()];
    int count = 0;
    for (int i = 0; i < authority.waits().size(); i++) {
      factors[count++] = factor(authority.waits().get(i).weight(), WAIT, i);
    }
    for (int i = 0; i < authority.keys().size(); i++) {
      factors[count++] = factor(authority.keys().get(i).weight(), KEY, i);
    }
    for (int i = 0; i < authority.accounts().size(); i++) {
      factors[count++] = factor(authority.accounts().get(i).weight(), ACCOUNT, i);
    }
    Arrays.sort(factors);
    return factors;
  }

  /** Packs a factor into a number that sorts in the order of weighing. */
  private static long factor(int weight, int kind, int index) {
    return (long) -weight << 40 | (long) kind << 32 | index;
  }

  private static long weightOf(long factor) {
    return -(factor >> 40);
  }

  private static int kindOf(long factor) {
    return (int) (factor >> 32) & 0xff;
  }

  private static int indexOf(long factor) {
    return (int) factor;
  }
}
