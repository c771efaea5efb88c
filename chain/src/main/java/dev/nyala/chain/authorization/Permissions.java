package dev.nyala.chain.authorization;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.PermissionUsageRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds and changes the permissions of accounts. Billing their RAM is left to the caller. */
public final class Permissions {
  private Permissions() {}

  public static @Nullable PermissionRow find(StateReader state, PermissionLevel level) {
    return find(state, level.actor(), level.permission());
  }

  /** Null if there is no such permission; an empty name is an error. */
  public static @Nullable PermissionRow find(StateReader state, Name owner, Name name) {
    if (owner.isEmpty() || name.isEmpty()) {
      throw ErrorCode.INVALID_PERMISSION.because(
          "'" + owner + "@" + name + "' needs both an account and a permission name");
    }
    return state.get(Tables.PERMISSIONS, PermissionRow.key(owner, name));
  }

  public static PermissionRow require(StateReader state, PermissionLevel level) {
    return require(state, level.actor(), level.permission());
  }

  public static PermissionRow require(StateReader state, Name owner, Name name) {
    PermissionRow permission = find(state, owner, name);
    if (permission == null) {
      throw missing(owner, name);
    }
    return permission;
  }

  /** The id of a permission's parent, which for {@code owner} is the reserved permission. */
  public static long parentIdOf(StateReader state, PermissionRow permission) {
    return permission.parent().isEmpty()
        ? PermissionRow.RESERVED.id()
        : require(state, permission.owner(), permission.parent()).id();
  }

  /** Tells whether any account at all has a permission of this name. */
  public static boolean anyIsNamed(StateReader state, Name name) {
    return name.equals(SystemNames.OWNER)
        || name.equals(SystemNames.ACTIVE)
        || state.first(Tables.PERMISSIONS_BY_NAME, Key.of(name.bits())) != null;
  }

  /** Tells whether {@code held} is {@code needed} itself or one of its ancestors. */
  static boolean covers(StateReader state, PermissionRow held, PermissionRow needed) {
    if (!held.owner().equals(needed.owner())) {
      return false;
    }
    if (held.name().equals(needed.name())) {
      return true;
    }
    Name ancestor = needed.parent();
    while (!ancestor.isEmpty() && !ancestor.equals(held.name())) {
      ancestor = require(state, held.owner(), ancestor).parent();
    }
    return !ancestor.isEmpty();
  }

  /** Returns the id of its row. */
  @CanIgnoreReturnValue
  public static long create(
      WritableState state, Name owner, Name name, Name parent, Authority authority, TimePoint now) {
    checkKeyTypes(state, authority);
    long id = state.nextId(Tables.PERMISSIONS);
    state.insert(Tables.PERMISSIONS, new PermissionRow(id, parent, owner, name, now, authority));
    state.insert(Tables.PERMISSION_USAGE, new PermissionUsageRow(owner, name, now));
    return id;
  }

  public static void modify(
      WritableState state, PermissionRow permission, Authority authority, TimePoint now) {
    checkKeyTypes(state, authority);
    state.update(Tables.PERMISSIONS, permission.withAuth(authority, now));
  }

  /** Removes a permission other than {@code owner} and {@code active}. */
  public static void remove(WritableState state, PermissionRow permission) {
    Key key = PermissionRow.key(permission.owner(), permission.name());
    PermissionRow child = state.first(Tables.PERMISSIONS_BY_PARENT, key);
    if (child != null) {
      throw ErrorCode.ACTION_VALIDATE.because(
          permission.level() + " is the parent of '" + child.name() + "'; delete that first");
    }
    state.removeKey(Tables.PERMISSION_USAGE, key);
    state.removeKey(Tables.PERMISSIONS, key);
  }

  public static TimePoint lastUsed(StateReader state, PermissionRow permission) {
    Key key = PermissionUsageRow.key(permission.owner(), permission.name());
    return state.require(Tables.PERMISSION_USAGE, key).lastUsed();
  }

  /** Notes that a transaction declared a permission, which must still exist when it ends. */
  public static void recordUse(WritableState state, PermissionLevel level, TimePoint now) {
    PermissionUsageRow usage =
        state.get(
            Tables.PERMISSION_USAGE, PermissionUsageRow.key(level.actor(), level.permission()));
    if (usage == null) {
      throw missing(level.actor(), level.permission());
    }
    if (usage.lastUsed().micros() != now.micros()) {
      state.update(Tables.PERMISSION_USAGE, usage.withLastUsed(now));
    }
  }

  /** Makes the permissions of {@code eosio.prods} stand for these producers, in this order. */
  public static void setProducers(WritableState state, List<Name> producers) {
    setProducerShare(state, SystemNames.ACTIVE, producers.size() * 2L / 3 + 1, producers);
    setProducerShare(state, SystemNames.PRODUCER_MAJORITY, producers.size() / 2 + 1, producers);
    setProducerShare(state, SystemNames.PRODUCER_MINORITY, producers.size() / 3 + 1, producers);
  }

  private static void setProducerShare(
      WritableState state, Name name, long threshold, List<Name> producers) {
    PermissionRow permission = require(state, SystemNames.PRODUCERS_ACCOUNT, name);
    if (isShareOf(producers, threshold, permission.auth())) {
      return;
    }
    List<PermissionLevelWeight> accounts =
        producers.stream()
            .map(
                each -> new PermissionLevelWeight(new PermissionLevel(each, SystemNames.ACTIVE), 1))
            .toList();
    var authority = new Authority(threshold, List.of(), accounts, List.of());
    // Unlike updateauth, this leaves the time of the last update as it was.
    state.update(Tables.PERMISSIONS, permission.withAuth(authority, permission.lastUpdated()));
  }

  /** Every block asks. Building the authority to compare it took a tenth of an empty one. */
  private static boolean isShareOf(List<Name> producers, long threshold, Authority authority) {
    List<PermissionLevelWeight> accounts = authority.accounts();
    boolean isSame =
        authority.threshold() == threshold
            && authority.keys().isEmpty()
            && authority.waits().isEmpty()
            && accounts.size() == producers.size();
    for (int i = 0; isSame && i < accounts.size(); i++) {
      PermissionLevelWeight account = accounts.get(i);
      isSame =
          account.weight() == 1
              && account.permission().actor().equals(producers.get(i))
              && account.permission().permission().equals(SystemNames.ACTIVE);
    }
    return isSame;
  }

  private static void checkKeyTypes(StateReader state, Authority authority) {
    long supported = ProtocolStateRow.of(state).numSupportedKeyTypes();
    for (KeyWeight key : authority.keys()) {
      if (key.key().type().index() >= supported) {
        throw ErrorCode.UNACTIVATED_KEY_TYPE.because(
            key.key() + " cannot be used until WEBAUTHN_KEY is active");
      }
    }
  }

  private static ChainException missing(Name owner, Name name) {
    return ErrorCode.PERMISSION_QUERY.because(
        "account '" + owner + "' has no permission '" + name + "'");
  }
}
