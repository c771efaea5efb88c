package dev.nyala.chain.inspect;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.abi.Abi;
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

  /** Where a row lies. Its text is for people. */
  sealed interface Place {
    Name code();

    /** The type of the row's value, if the ABI tells it. */
    @Nullable String typeIn(Abi abi);

    void writeFields(JsonWriter out);
  }

  private record InTable(Name code, Name scope, Name table, long primaryKey) implements Place {
    @Override
    public @Nullable String typeIn(Abi abi) {
      return abi.tableType(table);
    }

    @Override
    public void writeFields(JsonWriter out) {
      out.field("scope", scope)
          .field("table", table)
          .field("primary_key", Long.toUnsignedString(primaryKey));
    }

    @Override
    public String toString() {
      return "%s, scope %s, key %s".formatted(table, word(scope.bits()), word(primaryKey));
    }
  }

  private record AtKey(Name code, Bytes key) implements Place {
    @Override
    public @Nullable String typeIn(Abi abi) {
      return null;
    }

    @Override
    public void writeFields(JsonWriter out) {
      out.field("key", key);
    }

    @Override
    public String toString() {
      return "key " + key.toHex();
    }
  }

  /** A row at one time. */
  record Version(Name payer, Bytes value) {
    static @Nullable Version of(@Nullable ContractRow row) {
      return row == null ? null : new Version(row.payer(), row.value());
    }

    static @Nullable Version of(@Nullable KeyValueRow row) {
      return row == null ? null : new Version(row.payer(), row.value());
    }
  }

  /** One change for each row, in the order of first writes. A row that came and went has none. */
  static List<RowChange> netOf(List<Operation> operations) {
    var changes = new LinkedHashMap<Place, RowChange>();
    for (Operation operation : operations) {
      RowChange change = of(operation);
      if (change != null) {
        changes.merge(
            change.place,
            change,
            (first, last) -> new RowChange(first.place, first.before, last.after));
      }
    }
    return changes.values().stream()
        .filter(change -> change.before != null || change.after != null)
        .toList();
  }

  private static @Nullable RowChange of(Operation operation) {
    return switch (operation) {
      case Operation.RowChanged(var table, var before, var after) -> {
        long key = requireNonNull(before == null ? after : before).primaryKey();
        var place = new InTable(table.code(), table.scope(), table.table(), key);
        yield new RowChange(place, Version.of(before), Version.of(after));
      }
      case Operation.KeyValueChanged(var before, var after) -> {
        KeyValueRow row = requireNonNull(before == null ? after : before);
        yield new RowChange(
            new AtKey(row.contract(), row.key()), Version.of(before), Version.of(after));
      }
      default -> null;
    };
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
    lines.add(verb + " " + place + ", payer " + payers);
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
    place.writeFields(out.field("code", place.code()));
    out.key("before").orNull(Optional.ofNullable(before), (to, row) -> write(to, row, abis));
    out.key("after").orNull(Optional.ofNullable(after), (to, row) -> write(to, row, abis));
  }

  private void write(JsonWriter out, Version row, AbiSource abis) {
    out.beginObject().field("payer", row.payer()).field("hex_data", row.value());
    abis.tryWriteField(out, "data", place.code(), place::typeIn, row.value());
    out.endObject();
  }

  private String shown(Version row, AbiSource abis) {
    return ActionTree.decoded(abis, place.code(), place::typeIn, row.value());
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
