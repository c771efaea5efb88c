package dev.nyala.chain.system;

import dev.nyala.chain.authorization.PermissionLinks;
import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.action.LinkAuth;
import dev.nyala.protocol.action.UnlinkAuth;

/** {@code linkauth} and {@code unlinkauth}. */
final class LinkActions {
  private LinkActions() {}

  static void link(ActionContext context, LinkAuth link) {
    WritableState state = context.state();
    if (link.requirement().isEmpty()) {
      throw ErrorCode.ACTION_VALIDATE.because("linkauth needs the name of a permission");
    }
    context.requireAuthorization(link.account());
    requireAccount(context, link.account());
    requireAccount(context, link.code());
    if (!isLinkable(context, link.account(), link.requirement())) {
      throw ErrorCode.PERMISSION_QUERY.because(
          "account '" + link.account() + "' has no permission '" + link.requirement() + "'");
    }
    PermissionLinkRow existing =
        PermissionLinks.find(state, link.account(), link.code(), link.type());
    if (existing == null) {
      long id = state.nextId(Tables.PERMISSION_LINKS);
      state.insert(
          Tables.PERMISSION_LINKS,
          new PermissionLinkRow(id, link.account(), link.code(), link.type(), link.requirement()));
      context.billRam(
          link.account(),
          BillableSize.PERMISSION_LINK,
          RamCause.PERMISSION_LINK,
          new RamSubject.Id(id));
    } else if (existing.requiredPermission().equals(link.requirement())) {
      throw ErrorCode.ACTION_VALIDATE.because(
          link.code() + "::" + link.type() + " is linked to '" + link.requirement() + "' already");
    } else {
      state.update(Tables.PERMISSION_LINKS, existing.withRequiredPermission(link.requirement()));
    }
  }

  static void unlink(ActionContext context, UnlinkAuth unlink) {
    context.requireAuthorization(unlink.account());
    PermissionLinkRow link =
        PermissionLinks.find(context.state(), unlink.account(), unlink.code(), unlink.type());
    if (link == null) {
      throw ErrorCode.ACTION_VALIDATE.because(
          "'"
              + unlink.account()
              + "' has no link for exactly "
              + unlink.code()
              + "::"
              + unlink.type());
    }
    context.billRam(
        unlink.account(),
        -BillableSize.PERMISSION_LINK,
        RamCause.PERMISSION_LINK,
        new RamSubject.Id(link.id()));
    context.state().remove(Tables.PERMISSION_LINKS, link);
  }

  private static boolean isLinkable(ActionContext context, Name account, Name permission) {
    if (permission.equals(SystemNames.ANY_PERMISSION)) {
      return true;
    }
    // Before the feature it was enough that some account had a permission of that name.
    return context.has(Feature.ONLY_LINK_TO_EXISTING_PERMISSION)
        ? Permissions.find(context.state(), account, permission) != null
        : Permissions.anyIsNamed(context.state(), permission);
  }

  private static void requireAccount(ActionContext context, Name name) {
    if (!context.isAccount(name)) {
      throw ErrorCode.ACCOUNT_QUERY.because("account '" + name + "' does not exist");
    }
  }
}
