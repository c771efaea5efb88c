package dev.nyala.httpapi.chain;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** An account's code and ABI, and conversions by that ABI. */
public record ContractRoutes(Reads reads) {
  record Account(Name accountName, Optional<Long> blockNum) implements Reads.AtBlock {}

  record Code(Name accountName, @Default("true") boolean codeAsWasm, Optional<Long> blockNum)
      implements Reads.AtBlock {}

  record RawAbi(Name accountName, Optional<Digest> abiHash, Optional<Long> blockNum)
      implements Reads.AtBlock {}

  record ToBinary(Name code, Name action, Json args, Optional<Long> blockNum)
      implements Reads.AtBlock {}

  record ToJson(Name code, Name action, Bytes binargs, Optional<Long> blockNum)
      implements Reads.AtBlock {}

  public List<Route> routes() {
    Body<Account> account = Body.required(Account.class);
    return List.of(
        reads.atAnyBlock(
            "get_abi",
            "An account's ABI.",
            account,
            (params, at, out) ->
                abi(begin(out, params.accountName()), at.state(), params.accountName())),
        reads.atAnyBlock(
            "get_raw_abi",
            "An account's packed ABI, unless the caller has it.",
            Body.required(RawAbi.class),
            ContractRoutes::rawAbi),
        reads.atAnyBlock(
            "get_code",
            "An account's code and ABI.",
            Body.required(Code.class),
            ContractRoutes::code),
        reads.atAnyBlock(
            "get_code_hash",
            "The hash of an account's code.",
            account,
            (params, at, out) ->
                begin(out, params.accountName())
                    .field("code_hash", codeHash(at.state(), params.accountName()))
                    .endObject()),
        reads.atAnyBlock(
            "get_raw_code_and_abi",
            "An account's code and packed ABI, in base64.",
            account,
            (params, at, out) ->
                begin(out, params.accountName())
                    .field("wasm", base64(wasm(at.state(), params.accountName())))
                    .field("abi", base64(Reads.account(at.state(), params.accountName()).abi()))
                    .endObject()),
        reads.atAnyBlock(
            "abi_json_to_bin",
            "Packs an action's data.",
            Body.required(ToBinary.class),
            this::toBinary),
        reads.atAnyBlock(
            "abi_bin_to_json",
            "Unpacks an action's data.",
            Body.required(ToJson.class),
            this::toJson));
  }

  private static JsonWriter begin(JsonWriter out, Name account) {
    return out.beginObject().field("account_name", account);
  }

  private static void abi(JsonWriter out, StateReader state, Name account) {
    Bytes packed = Reads.account(state, account).abi();
    if (!AbiDefinition.isAbsent(packed)) {
      AbiJson.write(out.key("abi"), definition(account, packed), keyValueTables(state, packed));
    }
    out.endObject();
  }

  private static AbiDefinition definition(Name account, Bytes packed) {
    try {
      return AbiDefinition.read(new ByteReader(packed));
    } catch (ChainException fault) {
      ErrorCode code =
          fault.isKindOf(ErrorCode.CHAIN) ? fault.errorCode() : ErrorCode.ACCOUNT_QUERY;
      throw code.because(AbiCache.describe(account, fault));
    }
  }

  /** Other tools may have left anything after an ABI's lists, and that must not hide the ABI. */
  private static KeyValueTables keyValueTables(StateReader state, Bytes abi) {
    try {
      return ProtocolStateRow.of(state).features().has(Feature.KV_DATABASE)
          ? KeyValueTables.in(abi)
          : KeyValueTables.NONE;
    } catch (ChainException _) {
      return KeyValueTables.NONE;
    }
  }

  private static void rawAbi(RawAbi params, StateAtBlock at, JsonWriter out) {
    Bytes packed = Reads.account(at.state(), params.accountName()).abi();
    Digest hash = Digest.of(packed);
    begin(out, params.accountName())
        .field("code_hash", codeHash(at.state(), params.accountName()))
        .field("abi_hash", hash);
    if (!params.abiHash().equals(Optional.of(hash))) {
      out.field("abi", base64(packed));
    }
    out.endObject();
  }

  private static void code(Code params, StateAtBlock at, JsonWriter out) {
    Name account = params.accountName();
    begin(out, account).field("code_hash", codeHash(at.state(), account));
    if (!params.codeAsWasm()) {
      throw ErrorCode.UNSUPPORTED_FEATURE.because(
          "code is not given as WAST; use get_raw_code_and_abi");
    }
    abi(out.field("wast", "").key("wasm").utf8(wasm(at.state(), account)), at.state(), account);
  }

  private static Digest codeHash(StateReader state, Name account) {
    return state
        .require(
            Tables.ACCOUNT_METADATA, AccountMetadataRow.key(Reads.account(state, account).name()))
        .codeHash();
  }

  private static Bytes wasm(StateReader state, Name account) {
    return codeHash(state, account).isZero()
        ? Bytes.EMPTY
        : CodeRow.of(state, AccountMetadataRow.require(state, account)).code();
  }

  private static String base64(Bytes bytes) {
    return Base64.getEncoder().encodeToString(bytes.unsafeArray());
  }

  private void toBinary(ToBinary params, StateAtBlock at, JsonWriter out) {
    Abi abi = requireAbi(at.state(), params.code());
    out.beginObject()
        .field(
            "binargs",
            ErrorCode.INVALID_ACTION_ARGS.covering(
                () -> abi.pack(typeOf(abi, params.action()), params.args())))
        .endObject();
  }

  private void toJson(ToJson params, StateAtBlock at, JsonWriter out) {
    Abi abi = requireAbi(at.state(), params.code());
    abi.write(out.beginObject().key("args"), typeOf(abi, params.action()), params.binargs());
    out.endObject();
  }

  private Abi requireAbi(StateReader state, Name account) {
    return reads
        .abiOf(state, account)
        .orElseThrow(() -> ErrorCode.ABI_NOT_FOUND.because(account + " has no ABI"));
  }

  private static String typeOf(Abi abi, Name action) {
    String type = abi.actionType(action);
    if (type == null) {
      throw ErrorCode.ACTION_VALIDATE.because("the ABI lists no action '" + action + "'");
    }
    return type;
  }
}
