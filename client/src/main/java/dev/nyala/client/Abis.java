package dev.nyala.client;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.transaction.Action;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Converts the data of actions between JSON and bytes. Each ABI is loaded once and kept. */
public final class Abis implements AbiSource {
  private static final Duration MAX_CONVERSION_TIME = Duration.ofSeconds(10);
  private static final int MAX_KEPT = 1_000;

  private final Function<Name, Optional<AbiDefinition>> loader;
  private final Map<Name, Optional<Abi>> kept = new LinkedHashMap<>();

  public Abis(Function<Name, Optional<AbiDefinition>> loader) {
    this.loader = loader;
  }

  static Abi check(AbiDefinition definition) {
    return new Abi(definition, MAX_CONVERSION_TIME);
  }

  @Override
  public synchronized @Nullable Abi abiOf(Name account) {
    Optional<Abi> abi = kept.computeIfAbsent(account, _ -> loader.apply(account).map(Abis::check));
    if (kept.size() > MAX_KEPT) {
      kept.remove(kept.keySet().iterator().next());
    }
    return abi.orElse(null);
  }

  /** Has the account's ABI loaded again, after its contract has changed. */
  public synchronized void forget(Name account) {
    kept.remove(account);
  }

  /** The data is an object, or an array of the fields in their order. */
  public Action action(
      Name contract, Name name, List<PermissionLevel> authorization, JsonContent data) {
    Abi abi = require(contract);
    return new Action(
        contract, name, authorization, abi.pack(typeOf(abi, contract, name), Json.from(data)));
  }

  public Json unpack(Name contract, Name action, Bytes data) {
    Abi abi = require(contract);
    return unpack(abi, typeOf(abi, contract, action), data);
  }

  static Json unpack(Abi abi, String type, Bytes data) {
    return Json.from(out -> abi.write(out, type, data));
  }

  private Abi require(Name contract) {
    Abi abi = abiOf(contract);
    if (abi == null) {
      throw ErrorCode.ABI_NOT_FOUND.because("No ABI found for " + contract);
    }
    return abi;
  }

  private static String typeOf(Abi abi, Name contract, Name action) {
    String type = abi.actionType(action);
    if (type == null) {
      List<Name> known =
          abi.definition().actions().stream().map(AbiDefinition.ActionType::name).toList();
      throw ErrorCode.ACTION_NOT_FOUND.because(
          "Unknown action " + action + " in contract " + contract + ", which has " + known);
    }
    return type;
  }
}
