package dev.nyala.chain.inspect;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.JsonWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one action did to one row. A new row has no {@code before}, a removed one no {@code after}.
 */
record RowChange(Place place, @Nullable Version before, @Nullable Version after) {
  private static final long FIXED_WEIGHT = 256;

  /** A word below this starts with a dot as a name, and so is not meant as one. */
  private static final long LEAST_NAME = 1L << 59;

  private static final int LEAST_SYMBOL_LENGTH = 3;

  /** Where a row lies. */
  record Place(Name code, Name scope, Name table, long primaryKey) {}

  /** A row at one time. */
  record Version(Name payer, Bytes value) {
    static @Nullable Version of(@Nullable ContractRow row) {
      return row == null ? null : new Version(row.payer(), row.value());
    }
  }

  /** One change for each row, in the order of first writes. A row that came and went has none. */
  static List<RowChange> netOf(List<Operation> operations) {
    var changes = new LinkedHashMap<Place, RowChange>();
    for (Operation operation : operations) {
      if (operation instanceof Operation.RowChanged(var table, var before, var after)) {
        var place =
            new Place(
                table.code(),
                table.scope(),
                table.table(),
                requireNonNull(before == null ? after : before).primaryKey());
        changes.merge(
            place,
            new RowChange(place, Version.of(before), Version.of(after)),
            (first, last) -> new RowChange(place, first.before, last.after));
      }
    }
    return changes.values().stream()
        .filter(change -> change.before != null || change.after != null)
        .toList();
  }

  long weight() {
    return FIXED_WEIGHT
        + (before == null ? 0 : before.value().size())
        + (after == null ? 0 : after.value().size());
  }

  /** A heading, and then the row before and after. */
  List<String> describe(AbiSource abis) {
    var lines = new ArrayList<String>();
    String verb =
        before == null
            ? "adds"
            : after == null ? "removes" : before.equals(after) ? "rewrites" : "updates";
    String payers =
        Stream.of(before, after)
            .filter(Objects::nonNull)
            .map(version -> version.payer().toString())
            .distinct()
            .collect(Collectors.joining(" -> "));
    lines.add(
        "%s %s, scope %s, key %s, payer %s"
            .formatted(
                verb, place.table(), word(place.scope().bits()), word(place.primaryKey()), payers));
    if (before != null) {
      lines.add("  - " + shown(before, abis));
    }
    if (after != null) {
      lines.add("  + " + shown(after, abis));
    }
    return lines;
  }

  /** The fields of an object that is open. */
  void writeFields(JsonWriter out, AbiSource abis) {
    out.field("code", place.code()).field("scope", place.scope()).field("table", place.table());
    out.field("primary_key", Long.toUnsignedString(place.primaryKey()));
    out.key("before").orNull(Optional.ofNullable(before), (to, row) -> write(to, row, abis));
    out.key("after").orNull(Optional.ofNullable(after), (to, row) -> write(to, row, abis));
  }

  private void write(JsonWriter out, Version row, AbiSource abis) {
    out.beginObject().field("payer", row.payer()).field("hex_data", row.value());
    abis.tryWriteField(out, "data", place.code(), abi -> abi.tableType(place.table()), row.value());
    out.endObject();
  }

  private String shown(Version row, AbiSource abis) {
    return ActionTree.decoded(abis, place.code(), abi -> abi.tableType(place.table()), row.value());
  }

  /** A scope or a key, as what it most likely stands for. */
  static String word(long bits) {
    if (Long.compareUnsigned(bits, LEAST_NAME) >= 0) {
      return new Name(bits).toString();
    }
    var code = new SymbolCode(bits);
    return code.isValid() && code.toString().length() >= LEAST_SYMBOL_LENGTH
        ? bits + " (" + code + ")"
        : Long.toString(bits);
  }
}
