package dev.nyala.testing.differential;

import dev.nyala.chain.host.HostFunctions;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.kit.Dice;
import java.util.List;
import java.util.stream.IntStream;

/** The actions of a {@link RandomChain}'s users. Many are refused. */
record RandomActions(Dice dice) {
  static final List<Name> USERS = names("user", 12);
  static final List<Name> OFFICERS = names("officer", 5);
  static final List<Name> COMPUTERS = names("computer", 4);

  /** The first is privileged. */
  static final List<Name> CALLERS = names("caller", 3);

  record Choice(String kind, Action action, List<String> hostCalls) {
    Choice(String kind, Action action) {
      this(kind, action, List.of());
    }
  }

  /** The callers' contract must be the one that imports {@code callable}. */
  Choice next(TimePointSec now, List<HostFunctions.Entry> callable) {
    Name user = dice.pick(USERS);
    int kind = dice.below(100);
    if (kind < 55) {
      Name self = dice.pick(CALLERS);
      var script = new HostScript(dice, new Samples(dice, self, USERS, now), callable);
      var action =
          new Action(self, Name.of("run"), List.of(PermissionLevel.active(self)), script.toBytes());
      return new Choice("host calls", action, script.called());
    }
    if (kind < 75) {
      var input = new ByteWriter();
      IntStream.range(0, 32)
          .forEach(_ -> input.writeInt64(dice.bits(dice.pick(List.of(ValueType.values())))));
      return new Choice("computation", Action.of(dice.pick(COMPUTERS), "run", user, input));
    }
    if (kind < 76) {
      return new Choice(
          "setcode", Actions.setCode(dice.pick(COMPUTERS), GeneratedContracts.computing(dice)));
    }
    if (kind < 86) {
      return new Choice("transfer", transfer(user));
    }
    Administration administration = administration();
    return new Choice(
        "administration", kind < 98 ? administration.ofUser(user) : administration.limits());
  }

  Administration administration() {
    return new Administration(dice, USERS, OFFICERS);
  }

  private Action transfer(Name user) {
    Action transfer = Actions.transfer(user, dice.pick(USERS), dice.below(50_000), "");
    PermissionLevel level =
        dice.percent(50)
            ? PermissionLevel.active(user)
            : new PermissionLevel(user, dice.pick(Administration.PERMISSIONS));
    return new Action(transfer.account(), transfer.name(), List.of(level), transfer.data());
  }

  private static List<Name> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> Name.of(prefix + (char) ('a' + i))).toList();
  }
}
