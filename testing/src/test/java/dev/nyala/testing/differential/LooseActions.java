package dev.nyala.testing.differential;

import dev.nyala.chain.host.HostFunctions;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.wasm.kit.Dice;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Actions that hand loosely packed values to the native contract and to host functions. */
final class LooseActions {
  /** Runs {@link GeneratedContracts#callingHost}, so what the host answers is in the block. */
  static final Name CALLER = Name.of("caller");

  static final List<LooseSigner> SIGNERS =
      Stream.of(KeyType.values()).map(LooseSigner::new).toList();

  private static final List<String> FUNCTIONS =
      List.of(
          "read_transaction",
          "get_action",
          "send_inline",
          "send_context_free_inline",
          "send_deferred",
          "check_transaction_authorization",
          "recover_key");

  /** Where the values of a call begin, after its arguments; and where its results go. */
  private static final int VALUES = GeneratedContracts.SCRIPT + 10 * Long.BYTES;

  private static final int RESULT = 3_000;
  private static final int RESULT_SIZE = 1_000;

  private final Dice dice;
  private long count;

  LooseActions(Dice dice) {
    this.dice = dice;
  }

  static Bytes callerCode() {
    return GeneratedContracts.callingHost(FUNCTIONS.stream().map(HostFunctions::named).toList());
  }

  /** None depends on another, and no two are alike. */
  Action next(Name actor) {
    long serial = ++count;
    Name fresh = Name.of("n" + new Name(serial << 9).toString().replace('.', 'z'));
    Action call =
        switch (dice.below(9)) {
          case 0 -> newAccount(actor, fresh);
          case 1 -> updateAuth(actor, fresh);
          case 2 -> call("read_transaction", RESULT, RESULT_SIZE);
          case 3 -> call("get_action", 1, 0, RESULT, RESULT_SIZE);
          case 4 -> call("send_inline", loose(to -> to.action(note(serial))));
          case 5 -> call("send_context_free_inline", loose(to -> to.action(note(serial))));
          case 6 -> sendDeferred(serial);
          case 7 -> checkAuthorization();
          default -> recoverKey();
        };
    return new Action(
        call.account(), call.name(), List.of(PermissionLevel.active(actor)), call.data());
  }

  /** A context-free action that does nothing. */
  static Action note(long serial) {
    return new Action(
        SystemNames.NULL_ACCOUNT,
        Name.of("note"),
        List.of(),
        new ByteWriter().writeInt64(serial).toBytes());
  }

  private Action newAccount(Name creator, Name name) {
    return nativeAction(
        SystemNames.NEWACCOUNT,
        to -> {
          to.out.writeName(creator).writeName(name);
          to.authority(someAuthority());
          to.authority(someAuthority());
        });
  }

  private Action updateAuth(Name account, Name permission) {
    return nativeAction(
        SystemNames.UPDATEAUTH,
        to -> {
          to.out.writeName(account).writeName(permission).writeName(SystemNames.ACTIVE);
          to.authority(someAuthority());
        });
  }

  private Action sendDeferred(long serial) {
    Action own = Action.of(SystemNames.NULL_ACCOUNT, "later", CALLER, new ByteWriter());
    Bytes transaction = loose(to -> to.transaction(holding(own)));
    var senderId = new Pointer(new ByteWriter().writeInt64(serial).writeInt64(0).toBytes());
    return call("send_deferred", senderId, CALLER.bits(), transaction, 0);
  }

  /** The sets of keys and permissions come in any order, and with repeats. */
  private Action checkAuthorization() {
    Action wanted = Action.of(CALLER, "any", dice.pick(SIGNERS).account(), new ByteWriter());
    List<PermissionLevel> levels =
        someSigners().map(signer -> PermissionLevel.active(signer.account())).toList();
    return call(
        "check_transaction_authorization",
        loose(to -> to.transaction(holding(wanted))),
        loose(to -> to.list(someSigners().map(LooseSigner::publicKey).toList(), to::typed)),
        loose(to -> to.list(levels, to.out::write)));
  }

  private Action recoverKey() {
    Digest digest = Digest.of(dice.bytes(4));
    Bytes signature = loose(to -> to.typed(dice.pick(SIGNERS).sign(digest, dice)));
    return call(
        "recover_key", new Pointer(Bytes.wrap(digest.toArray())), signature, RESULT, RESULT_SIZE);
  }

  private static Transaction holding(Action action) {
    return Transaction.of(TimePointSec.EPOCH, Digest.ZERO, List.of(action));
  }

  private Stream<LooseSigner> someSigners() {
    return Stream.generate(() -> dice.pick(SIGNERS)).limit(dice.below(4));
  }

  private Authority someAuthority() {
    return Authority.of(dice.pick(SIGNERS).publicKey());
  }

  private Action nativeAction(Name name, Consumer<LooseWriter> data) {
    return new Action(SystemNames.EOSIO, name, List.of(), loose(data));
  }

  private Bytes loose(Consumer<LooseWriter> content) {
    var writer = new LooseWriter(dice);
    content.accept(writer);
    return writer.finish();
  }

  /** Bytes that are passed without their length. */
  private record Pointer(Bytes bytes) {}

  /**
   * Each argument is a number, a {@link Pointer}, or bytes that stand for an address and a size.
   */
  private static Action call(String function, Object... arguments) {
    var script = new ByteWriter().writeInt64(1).writeInt64(FUNCTIONS.indexOf(function));
    var values = new ByteWriter();
    for (Object argument : arguments) {
      long address = VALUES + (long) values.size();
      switch (argument) {
        case Pointer(var bytes) -> {
          script.writeInt64(address);
          values.writeRaw(bytes);
        }
        case Bytes bytes -> {
          script.writeInt64(address).writeInt64(bytes.size());
          values.writeRaw(bytes);
        }
        default -> script.writeInt64(((Number) argument).longValue());
      }
    }
    script.writeRaw(new byte[VALUES - GeneratedContracts.SCRIPT - script.size()]);
    return new Action(
        CALLER, Name.of("run"), List.of(), script.writeRaw(values.toBytes()).toBytes());
  }
}
