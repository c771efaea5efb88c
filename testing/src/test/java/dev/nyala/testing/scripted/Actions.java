package dev.nyala.testing.scripted;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.chain.action.NewAccount;
import dev.nyala.chain.action.SetCode;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.SystemNames;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Project;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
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
import java.util.Arrays;
import java.util.List;

/** The actions that set a chain up, for the contracts in {@code contracts/}. */
public final class Actions {
  public static final Name TOKEN = Name.of("token");
  private static final Name EOSIO = SystemNames.EOSIO;

  private Actions() {}

  public static PermissionLevel active(Name account) {
    return new PermissionLevel(account, SystemNames.ACTIVE);
  }

  public static Action call(Name contract, String name, Name actor, ByteWriter data) {
    return new Action(contract, Name.of(name), List.of(active(actor)), data.toBytes());
  }

  /** An action of {@code bios.c}. */
  public static Action bios(String name, ByteWriter data) {
    return call(EOSIO, name, EOSIO, data);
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
    return new NewAccount(EOSIO, name, authority, authority).toAction(active(EOSIO));
  }

  public static Action setCode(Name account, Bytes code) {
    return new SetCode(account, 0, 0, code).toAction(active(account));
  }

  public static Action activate(Feature feature) {
    return bios("activate", new ByteWriter().writeDigest(feature.digest()));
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
        call(TOKEN, "create", TOKEN, quantity(new ByteWriter().writeName(TOKEN), 1L << 60)),
        call(
            TOKEN,
            "issue",
            TOKEN,
            quantity(new ByteWriter().writeName(TOKEN), 1L << 59).writeString("")));
  }

  public static Action transfer(Name from, Name to, long amount, String memo) {
    return call(
        TOKEN,
        "transfer",
        from,
        quantity(new ByteWriter().writeName(from).writeName(to), amount).writeString(memo));
  }

  /** Writes an amount of the token. */
  public static ByteWriter quantity(ByteWriter out, long amount) {
    return out.writeInt64(amount)
        .writeUint8(4)
        .writeRaw(Arrays.copyOf("TOK".getBytes(US_ASCII), 7));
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
