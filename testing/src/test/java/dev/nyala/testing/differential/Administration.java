package dev.nyala.testing.differential;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.authority.WaitWeight;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.TestKeys;
import dev.nyala.wasm.kit.Dice;
import java.util.List;
import java.util.stream.Stream;

/** Random changes to accounts, permissions, limits and the chain's officers. Many are refused. */
record Administration(Dice dice, List<Name> users, List<Name> officers) {
  static final List<Name> PERMISSIONS =
      Stream.of("active", "first", "second", "third").map(Name::of).toList();

  Action ofUser(Name user) {
    var data = new ByteWriter().writeName(user);
    // The key of "active" stays, so that the user can go on.
    Name permission = dice.pick(PERMISSIONS.subList(1, PERMISSIONS.size()));
    Name contract = dice.percent(70) ? Actions.TOKEN : dice.pick(users);
    Name action = Name.of(dice.pick(List.of("transfer", "ping", "", "updateauth")));
    return switch (dice.below(8)) {
      case 0, 1, 2 ->
          systemCall(
              "updateauth",
              user,
              data.writeName(permission).writeName(dice.pick(PERMISSIONS)).write(authority(user)));
      case 3 -> systemCall("deleteauth", user, data.writeName(permission));
      case 4 ->
          systemCall(
              "linkauth",
              user,
              data.writeName(contract)
                  .writeName(action)
                  .writeName(dice.percent(10) ? Name.of("eosio.any") : dice.pick(PERMISSIONS)));
      case 5 -> systemCall("unlinkauth", user, data.writeName(contract).writeName(action));
      case 6 -> systemCall("setabi", user, data.writeBytes(dice.bytes(dice.below(200))));
      default ->
          systemCall(
              "newaccount",
              user,
              data.writeName(newName()).write(authority(user)).write(authority(user)));
    };
  }

  Action limits() {
    return Actions.bios(
        "setalimits",
        new ByteWriter()
            .writeName(dice.pick(users.subList(0, users.size() / 3)))
            .writeInt64(dice.percent(50) ? -1 : 3_000 + dice.below(20_000))
            .writeInt64(weight())
            .writeInt64(weight()));
  }

  Action parameters() {
    var out = new ByteWriter();
    ChainConfig.DEFAULT
        .with(ChainParameter.MAX_BLOCK_NET_USAGE, 600_000 + dice.below(1_000_000))
        .with(ChainParameter.TARGET_BLOCK_NET_USAGE_PCT, 10 + dice.below(2_000))
        .with(ChainParameter.TARGET_BLOCK_CPU_USAGE_PCT, 10 + dice.below(2_000))
        .with(ChainParameter.BASE_PER_TRANSACTION_NET_USAGE, dice.below(40))
        .with(ChainParameter.CONTEXT_FREE_DISCOUNT_NET_USAGE_NUM, dice.below(110))
        .with(ChainParameter.MIN_TRANSACTION_CPU_USAGE, 1 + dice.below(100))
        .with(ChainParameter.DEFERRED_TRX_EXPIRATION_WINDOW, dice.percent(20) ? 1 : 600)
        .with(ChainParameter.MAX_INLINE_ACTION_DEPTH, 1 + dice.below(5))
        .with(ChainParameter.MAX_AUTHORITY_DEPTH, 1 + dice.below(6))
        .writeV0(out);
    return Actions.bios("setparams", out);
  }

  /** Some of the officers, in any order. */
  List<Name> board() {
    return Stream.generate(() -> dice.pick(officers)).limit(1 + dice.below(6)).distinct().toList();
  }

  private long weight() {
    return dice.pick(List.of(-1L, -1L, 1L, 1_000L, 1_000_000L, (long) dice.below(1_000_000)));
  }

  private Name newName() {
    var name = new StringBuilder();
    for (int length = dice.percent(80) ? 12 : dice.below(12); name.length() < length; ) {
      name.append("abc.15xyz".charAt(dice.below(9)));
    }
    return Name.of(name.toString().replaceAll("\\.+$", ""));
  }

  private Authority authority(Name user) {
    return new Authority(
        1 + dice.below(2),
        dice.percent(80)
            ? List.of(new KeyWeight(TestKeys.of(user).publicKey(), 1 + dice.below(2)))
            : List.of(),
        dice.percent(40)
            ? List.of(
                new PermissionLevelWeight(
                    new PermissionLevel(
                        dice.percent(50) ? user : dice.pick(users), dice.pick(PERMISSIONS)),
                    1 + dice.below(2)))
            : List.of(),
        dice.percent(25) ? List.of(new WaitWeight(dice.below(3), 1)) : List.of());
  }

  private static Action systemCall(String name, Name user, ByteWriter data) {
    return Action.of(SystemNames.EOSIO, name, user, data);
  }
}
