package dev.nyala.protocol.action;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.transaction.Action;
import java.util.List;

/** The arguments of one of {@code eosio}'s native actions. */
public sealed interface NativeAction extends Packable
    permits NewAccount, SetCode, SetAbi, UpdateAuth, DeleteAuth, LinkAuth, UnlinkAuth, CancelDelay {
  /** Tells whether {@code eosio}'s action of this name is native. */
  static boolean exists(Name name) {
    return name.equals(SystemNames.NEWACCOUNT)
        || name.equals(SystemNames.SETCODE)
        || name.equals(SystemNames.SETABI)
        || managesAuthority(name);
  }

  /** Tells whether the action is one of the five whose least permission no link can change. */
  static boolean managesAuthority(Name name) {
    return name.equals(SystemNames.UPDATEAUTH)
        || name.equals(SystemNames.DELETEAUTH)
        || name.equals(SystemNames.LINKAUTH)
        || name.equals(SystemNames.UNLINKAUTH)
        || name.equals(SystemNames.CANCELDELAY);
  }

  /** Reads the arguments of an action that {@link #exists}. Bytes after them are ignored. */
  static NativeAction of(Action action) {
    var in = new ByteReader(action.data());
    return switch (action.name().toString()) {
      case "newaccount" -> NewAccount.read(in);
      case "setcode" -> SetCode.read(in);
      case "setabi" -> SetAbi.read(in);
      case "updateauth" -> UpdateAuth.read(in);
      case "deleteauth" -> DeleteAuth.read(in);
      case "linkauth" -> LinkAuth.read(in);
      case "unlinkauth" -> UnlinkAuth.read(in);
      case "canceldelay" -> CancelDelay.read(in);
      default -> throw new IllegalArgumentException(action.name() + " is not a native action");
    };
  }

  Name actionName();

  /** The action, authorized by this account's {@code active} permission. */
  default Action by(Name actor) {
    return toAction(PermissionLevel.active(actor));
  }

  default Action toAction(PermissionLevel... authorization) {
    return new Action(SystemNames.EOSIO, actionName(), List.of(authorization), Bytes.wrap(pack()));
  }
}
