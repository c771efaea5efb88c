package dev.nyala.testing.scripted;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.feature.Feature;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Project;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.action.SetCode;
import dev.nyala.protocol.action.StandardActions;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;

/** The actions that set a chain up, for the contracts in {@code contracts/}. */
public final class Actions {
  public static final Name TOKEN = Name.of("token");
  private static final Name EOSIO = SystemNames.EOSIO;

  private Actions() {}

  /** An action of {@code bios.c}. */
  public static Action bios(String name, ByteWriter data) {
    return Action.of(EOSIO, name, EOSIO, data);
  }

  public static Bytes contractFile(String name) {
    try {
      return Bytes.wrap(Files.readAllBytes(Project.ROOT.resolve("contracts").resolve(name)));
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  public static Action newAccount(Name name) {
    Authority authority = Authority.of(TestKeys.of(name).publicKey());
    return new NewAccount(EOSIO, name, authority, authority).by(EOSIO);
  }

  public static Action setCode(Name account, Bytes code) {
    return new SetCode(account, 0, 0, code).by(account);
  }

  public static Action activate(Feature feature) {
    return StandardActions.activate(feature.digest());
  }

  public static Action setProducers(List<Name> producers) {
    return bios(
        "setprods",
        new ByteWriter()
            .writeList(
                producers,
                (out, name) -> out.writeName(name).write(TestKeys.of(name).publicKey())));
  }

  /** Each has one vote, and more than two thirds of them make a quorum. */
  public static Action setFinalizers(List<Name> finalizers) {
    return bios(
        "setfinalizer",
        new ByteWriter()
            .writeUint64(finalizers.size() * 2L / 3 + 1)
            .writeList(
                finalizers,
                (out, name) ->
                    out.write(
                        new FinalizerAuthority(
                            Bytes.ofUtf8(name.toString()),
                            1,
                            TestKeys.finalizer(name).publicKey()))));
  }

  /** Creates the token and gives its contract's account a large supply. */
  public static List<Action> issueToken() {
    return List.of(
        StandardActions.createToken(TOKEN, TOKEN, tokens(1L << 60)),
        StandardActions.issue(TOKEN, TOKEN, tokens(1L << 59)));
  }

  public static Action transfer(Name from, Name to, long amount, String memo) {
    return StandardActions.transfer(TOKEN, from, to, tokens(amount), memo);
  }

  public static Asset tokens(long amount) {
    return new Asset(amount, Symbol.of(4, "TOK"));
  }

  /** Signs with the key of each actor. */
  public static PackedTransaction sign(
      Digest chainId, BlockState reference, TimePoint now, List<Action> actions) {
    List<PrivateKey> keys =
        actions.stream()
            .flatMap(action -> action.authorization().stream())
            .map(PermissionLevel::actor)
            .distinct()
            .map(TestKeys::of)
            .toList();
    return PackedTransaction.sign(
        Transaction.of(TimePointSec.of(now).plusSeconds(60), reference.id(), actions),
        chainId,
        keys);
  }
}
