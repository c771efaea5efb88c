package dev.nyala.chain.authorization;

import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import org.jspecify.annotations.Nullable;

/** Finds the permissions that accounts have linked to actions. */
public final class PermissionLinks {
  private PermissionLinks() {}

  /** The permission linked to this action or, failing that, to its whole contract. */
  static @Nullable Name linkedPermission(StateReader state, Name account, Name code, Name action) {
    PermissionLinkRow link = find(state, account, code, action);
    if (link == null) {
      link = find(state, account, code, Name.EMPTY);
    }
    return link == null ? null : link.requiredPermission();
  }

  /**
   * The least permission with which an account may send an action; {@code eosio.any} if any will
   * do.
   */
  static Name minimumPermission(StateReader state, Name account, Name code, Name action) {
    Name linked = linkedPermission(state, account, code, action);
    return linked == null ? SystemNames.ACTIVE : linked;
  }

  /** The link for exactly this message type. */
  public static @Nullable PermissionLinkRow find(
      StateReader state, Name account, Name code, Name messageType) {
    return state.get(Tables.PERMISSION_LINKS, PermissionLinkRow.key(account, code, messageType));
  }

  /** The links that require a permission, oldest first. */
  public static Iterable<PermissionLinkRow> requiring(
      StateReader state, Name account, Name permission) {
    return state.ascending(
        Tables.PERMISSION_LINKS_BY_PERMISSION,
        KeyRange.prefix(Key.of(account.bits(), permission.bits())));
  }
}
