package dev.nyala.testing.differential;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.testing.scripted.TestKeys;
import dev.nyala.wasm.kit.Dice;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Random transactions of which most have a fault, and many have several: which one a node reports
 * depends on the order of its checks.
 */
record FaultyTransactions(
    Dice dice, Digest chainId, BlockState head, List<HostFunctions.Entry> callable) {
  private static final Name NOBODY = Name.of("nobody");
  private static final List<Name> ODD_NAMES =
      Stream.of(
              "",
              "owner",
              "active",
              "first",
              "eosio",
              "eosio.any",
              "eosio.code",
              "eosio.prods",
              "eosio.null",
              "nobody",
              "usera",
              "linkauth",
              "canceldelay")
          .map(Name::of)
          .toList();
  private static final List<Name> NATIVE_ACTIONS =
      Stream.of(
              "newaccount",
              "setcode",
              "setabi",
              "updateauth",
              "deleteauth",
              "linkauth",
              "unlinkauth",
              "canceldelay",
              "onerror")
          .map(Name::of)
          .toList();

  /** A read-only transaction may have no authorization. */
  PackedTransaction next(boolean isAuthorized) {
    List<Action> actions =
        Stream.generate(() -> action(isAuthorized))
            .limit(dice.percent(85) ? 1 : dice.below(4))
            .toList();
    Transaction transaction =
        new Transaction(
                now(),
                0,
                0,
                dice.percent(92) ? 0 : dice.below(dice.percent(50) ? 30 : 200),
                0,
                dice.percent(1) ? 1 : 0,
                dice.percent(12) ? List.of(action(false)) : List.of(),
                actions,
                dice.percent(3)
                    ? List.of(
                        new Extension(
                            dice.below(3), Bytes.wrap(dice.bytes(dice.pick(List.of(0, 56))))))
                    : List.of())
            .withReference(
                now()
                    .plusSeconds(
                        dice.percent(92)
                            ? 2 + dice.below(3_000)
                            : dice.pick(List.of(-1, 0, 1, 3_600, 3_601, 3_602))),
                dice.percent(96) ? head.id() : Digest.of(dice.bytes(8)));
    return PackedTransaction.sign(transaction, chainId, signers(actions));
  }

  private List<PrivateKey> signers(List<Action> actions) {
    var signers = new ArrayList<Name>();
    actions.stream()
        .flatMap(action -> action.authorization().stream())
        .map(PermissionLevel::actor)
        .distinct()
        .filter(_ -> dice.percent(96))
        .forEach(signers::add);
    if (dice.percent(4)) {
      signers.add(dice.pick(RandomActions.USERS));
    }
    return signers.stream().map(TestKeys::of).toList();
  }

  private Action action(boolean isAuthorized) {
    var source = new RandomActions(dice);
    Action sound =
        dice.percent(25)
            ? source.administration().ofUser(dice.pick(RandomActions.USERS))
            : source.next(now(), callable).action();
    boolean isNative =
        sound.account().equals(SystemNames.EOSIO) && NATIVE_ACTIONS.contains(sound.name());
    return new Action(
        dice.percent(2) ? NOBODY : sound.account(),
        isNative && dice.percent(12) ? dice.pick(NATIVE_ACTIONS) : sound.name(),
        isAuthorized == dice.percent(96)
            ? authorization(sound.authorization().getFirst())
            : List.of(),
        isNative && dice.percent(45) ? damaged(sound.data()) : sound.data());
  }

  private List<PermissionLevel> authorization(PermissionLevel sound) {
    PermissionLevel another = PermissionLevel.active(dice.pick(RandomActions.USERS));
    return switch (dice.below(30)) {
      case 0 -> List.of(another);
      case 1 -> List.of(sound, another);
      case 2 -> List.of(sound, sound);
      case 3 -> List.of(PermissionLevel.active(dice.pick(ODD_NAMES)));
      case 4, 5 -> List.of(new PermissionLevel(sound.actor(), dice.pick(ODD_NAMES)));
      case 6, 7 -> List.of(new PermissionLevel(sound.actor(), SystemNames.OWNER));
      default -> List.of(sound);
    };
  }

  /**
   * Cuts a native action's data, changes a byte, or replaces one of the names that it starts with.
   */
  private Bytes damaged(Bytes data) {
    byte[] bytes = data.unsafeArray().clone();
    if (dice.percent(10)) {
      return data.slice(0, dice.below(bytes.length));
    }
    if (dice.percent(25)) {
      bytes[dice.below(bytes.length)] = (byte) dice.below(4);
    } else {
      int word = dice.below(Math.min(4, bytes.length / Long.BYTES));
      byte[] name = new ByteWriter().writeName(dice.pick(ODD_NAMES)).toArray();
      System.arraycopy(name, 0, bytes, word * Long.BYTES, Long.BYTES);
    }
    return Bytes.wrap(bytes);
  }

  private TimePointSec now() {
    return TimePointSec.of(head.timestamp().toTimePoint());
  }
}
