package dev.nyala.testing;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** An action to send. Immutable. */
public final class Call {
  private final String contract;
  private final String action;
  private final Function<Supplier<Abi>, Bytes> data;
  private final List<String> signers;

  private Call(
      String contract, String action, Function<Supplier<Abi>, Bytes> data, List<String> signers) {
    this.contract = contract;
    this.action = action;
    this.data = data;
    this.signers = signers;
  }

  /**
   * One with its data as JSON, as cleos takes it: an object, or an array of the fields in order.
   */
  public static Call of(String contract, String action, String json) {
    return new Call(
        contract,
        action,
        source -> {
          Abi abi = source.get();
          return abi.pack(
              TestChain.required(
                  abi.actionType(Name.of(action)),
                  "the ABI of " + contract + " has no action " + action),
              Json.parse(json));
        },
        List.of());
  }

  /** One with its data packed already, which needs no ABI. */
  public static Call ofPacked(String contract, String action, byte[] data) {
    Bytes packed = Bytes.copyOf(data);
    return new Call(contract, action, _ -> packed, List.of());
  }

  /**
   * The same call, authorized by these: each {@code alice@owner}, or {@code alice} for her active
   * permission.
   */
  public Call by(String... permissions) {
    return new Call(contract, action, data, List.of(permissions));
  }

  Action toAction(Function<Name, Abi> abis) {
    Name account = Name.of(contract);
    List<PermissionLevel> authorization = signers.stream().map(PermissionLevel::parse).toList();
    return new Action(
        account, Name.of(action), authorization, data.apply(() -> abis.apply(account)));
  }

  @Override
  public String toString() {
    return contract + "::" + action + " " + signers;
  }
}
