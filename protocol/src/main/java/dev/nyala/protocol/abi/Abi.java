package dev.nyala.protocol.abi;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An ABI that has been checked and is ready to convert data. Immutable. */
public final class Abi {
  private static final int FIRST_DEPTH = 2;

  private final AbiDefinition definition;
  private final Duration maxTime;
  private final TypeTable types;
  private final Map<Name, String> actions;
  private final Map<Name, String> tables;
  private final Map<Name, String> results;

  /**
   * Checks a definition.
   *
   * @param maxTime for each conversion
   * @throws ChainException if its types make no sense
   */
  public Abi(AbiDefinition definition, Duration maxTime) {
    if (!definition.version().startsWith("eosio::abi/1.")) {
      throw ErrorCode.UNSUPPORTED_ABI_VERSION.because(
          "the version must be eosio::abi/1.x, not '" + definition.version() + "'");
    }
    this.definition = definition;
    this.maxTime = maxTime;
    types = new TypeTable(definition);
    actions = new HashMap<>();
    tables = new HashMap<>();
    results = new HashMap<>();
    definition.actions().forEach(action -> actions.put(action.name(), action.type()));
    definition.tables().forEach(table -> tables.put(table.name(), table.type()));
    definition.actionResults().forEach(result -> results.put(result.name(), result.resultType()));
    requireDistinct(
        actions.size(), definition.actions(), ErrorCode.DUPLICATE_ABI_ACTION_DEF, "action");
    requireDistinct(tables.size(), definition.tables(), ErrorCode.DUPLICATE_ABI_TABLE_DEF, "table");
    requireDistinct(
        results.size(),
        definition.actionResults(),
        ErrorCode.DUPLICATE_ABI_ACTION_RESULTS_DEF,
        "action result");
    requireDistinct(
        definition.errorMessages().stream()
            .map(AbiDefinition.ErrorMessage::errorCode)
            .distinct()
            .count(),
        definition.errorMessages(),
        ErrorCode.DUPLICATE_ABI_ERR_MSG_DEF,
        "error message");
    Stream.of(actions, tables, results)
        .flatMap(each -> each.values().stream())
        .forEach(types::resolve);
  }

  private Abi(Abi checked, Duration maxTime) {
    this.maxTime = maxTime;
    definition = checked.definition;
    types = checked.types;
    actions = checked.actions;
    tables = checked.tables;
    results = checked.results;
  }

  /**
   * The same with no deadline, for what is stored and must not depend on the machine. Decoding
   * takes time in proportion to what it writes, so give it a {@link JsonWriter#limitedTo limited}
   * writer.
   */
  public Abi untimed() {
    return new Abi(this, ChronoUnit.FOREVER.getDuration());
  }

  static void requireDistinct(long distinct, List<?> all, ErrorCode refusal, String what) {
    if (distinct != all.size()) {
      throw refusal.because("the ABI defines the same " + what + " twice");
    }
  }

  public AbiDefinition definition() {
    return definition;
  }

  public @Nullable String actionType(Name action) {
    return actions.get(action);
  }

  public @Nullable String tableType(Name table) {
    return tables.get(table);
  }

  public @Nullable String resultType(Name action) {
    return results.get(action);
  }

  /** Writes packed data as JSON. If that throws, part of it may have been written. */
  public void write(JsonWriter out, String type, Bytes data) {
    write(out, type, new ByteReader(data));
  }

  public void write(JsonWriter out, String type, ByteReader data) {
    write(out, type, data, Unpacker.FieldListener.NONE);
  }

  /**
   * Writes a struct, and returns its fields without the cost of parsing that JSON. Each is its
   * {@link Json#text} as a string, or null if it is null, an object or an array.
   */
  public Json writeWithTexts(JsonWriter out, String type, Bytes data) {
    var texts = new LinkedHashMap<String, Json>();
    write(
        out,
        type,
        new ByteReader(data),
        (name, start) -> texts.putIfAbsent(name, out.textFrom(start)));
    return Json.of(texts);
  }

  private void write(
      JsonWriter out, String type, ByteReader data, Unpacker.FieldListener listener) {
    try {
      new Unpacker(data, out, new ConversionLimits(maxTime))
          .value(types.resolve(type), FIRST_DEPTH, listener);
    } catch (ChainException error) {
      throw error.isKindOf(ErrorCode.CHAIN)
          ? error
          : ErrorCode.UNPACK.because("the data is no " + type + ": " + error.detail());
    }
  }

  public Bytes pack(String type, Json json) {
    var out = new ByteWriter();
    new Packer(out, new ConversionLimits(maxTime))
        .value(types.resolve(type), json, FIRST_DEPTH, true);
    return out.toBytes();
  }
}
