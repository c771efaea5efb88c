package dev.nyala.testing.differential;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiDefinition.Alias;
import dev.nyala.protocol.abi.AbiDefinition.Field;
import dev.nyala.protocol.abi.AbiDefinition.Struct;
import dev.nyala.protocol.abi.AbiDefinition.Variant;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.kit.Dice;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small ABI whose types refer to each other at random, so that it may have cycles, clashing names
 * or extensions out of place; and data for its one action, which mostly fits.
 */
final class RandomAbi {
  static final Name ACTION = Name.of("act");
  static final String TYPE = "s0";

  private static final List<String> BUILT_IN =
      List.of("uint8", "int16", "bool", "string", "varuint32", "asset");
  private static final List<String> STRUCTS = List.of(TYPE, "s1", "s2", "s3");
  private static final List<String> ALIASES = List.of("a0", "a1", "a2");
  private static final List<String> VARIANTS = List.of("v0", "v1");
  private static final List<String> STRAY_JSON =
      List.of("null", "[]", "{}", "1", "\"\"", "[1]", "[null]", "true");
  private static final int MAX_DEPTH = 8;

  final AbiDefinition definition;
  private final Dice dice;

  RandomAbi(Dice dice) {
    this.dice = dice;
    definition =
        new AbiDefinition(
            dice.percent(98) ? "eosio::abi/1." + dice.below(4) : "eosio::abi/2.0",
            ALIASES.stream().map(name -> new Alias(nameOr(name), type(""))).toList(),
            STRUCTS.stream().map(this::struct).toList(),
            List.of(new AbiDefinition.ActionType(ACTION, TYPE, "")),
            List.of(new AbiDefinition.TableType(ACTION, "i64", List.of(), List.of(), type(""))),
            List.of(),
            List.of(),
            List.of(),
            VARIANTS.stream()
                .map(name -> new Variant(nameOr(name), some(3, () -> type(""))))
                .toList(),
            List.of());
  }

  String json() {
    return json(TYPE, 0);
  }

  /** Small bytes, which are valid as flags, sizes and choices. */
  Bytes data() {
    var out = new ByteWriter();
    for (int left = dice.below(24); left > 0; left--) {
      out.writeUint8(dice.percent(85) ? dice.below(2) : dice.below(4));
    }
    return out.toBytes();
  }

  private Struct struct(String name) {
    String base = dice.percent(85) ? "" : dice.percent(85) ? dice.pick(STRUCTS) : anyName();
    int count = dice.percent(5) ? 0 : 1 + dice.below(3);
    return new Struct(
        name.equals(TYPE) ? name : nameOr(name),
        base,
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    new Field(
                        dice.percent(94) ? name + "f" + i : "same",
                        type(dice.percent(20) ? "$" : "")))
            .toList());
  }

  private String nameOr(String usual) {
    return dice.percent(97)
        ? usual
        : anyName() + (dice.percent(70) ? "" : dice.pick(List.of("[]", "?")));
  }

  private String anyName() {
    return dice.pick(dice.pick(List.of(BUILT_IN, BUILT_IN, BUILT_IN, STRUCTS, ALIASES, VARIANTS)));
  }

  private String type(String ending) {
    List<String> suffixes =
        dice.below(200) > 0
            ? List.of("", "", "", "[]", "?")
            : List.of("[][]", "?[]", "[]?", "??", "$", "x");
    return anyName() + dice.pick(suffixes) + ending;
  }

  private <T> List<T> some(int most, Supplier<T> each) {
    return Stream.generate(each).limit(dice.percent(5) ? 0 : 1 + dice.below(most)).toList();
  }

  private String json(String type, int depth) {
    if (depth > MAX_DEPTH || dice.percent(3)) {
      return dice.pick(STRAY_JSON);
    }
    if (type.endsWith("[]")) {
      return some(2, () -> json(type.substring(0, type.length() - 2), depth + 2)).toString();
    }
    if (type.endsWith("?") || type.endsWith("$")) {
      return type.endsWith("?") && dice.percent(40)
          ? "null"
          : json(type.substring(0, type.length() - 1), depth);
    }
    return named(definition.types(), Alias::newTypeName, type)
        .map(alias -> json(alias.type(), depth + 1))
        .or(
            () ->
                named(definition.structs(), Struct::name, type).map(struct -> json(struct, depth)))
        .or(
            () ->
                named(definition.variants(), Variant::name, type)
                    .map(variant -> json(variant, depth)))
        .orElseGet(() -> builtIn(type));
  }

  private String builtIn(String type) {
    return switch (type) {
      case "string" -> "\"text\"";
      case "asset" -> "\"" + amount() + " TOK\"";
      default -> String.valueOf(dice.below(2));
    };
  }

  /** About 2^62, 2^63 or 2^64, with the point anywhere. */
  private String amount() {
    String digits =
        dice.percent(60)
            ? "1500"
            : "0".repeat(dice.below(3))
                + BigInteger.TWO
                    .pow(62 + dice.below(3))
                    .subtract(BigInteger.valueOf(dice.below(2)));
    int point = 1 + dice.below(digits.length());
    return (dice.percent(30) ? "-" : "")
        + (point == digits.length()
            ? digits
            : digits.substring(0, point) + "." + digits.substring(point));
  }

  private String json(Variant variant, int depth) {
    String choice =
        variant.types().isEmpty() || dice.percent(3) ? anyName() : dice.pick(variant.types());
    return "[\"%s\",%s]".formatted(choice, json(choice, depth + 1));
  }

  private String json(Struct struct, int depth) {
    var fields = new ArrayList<>(struct.fields());
    named(definition.structs(), Struct::name, struct.base())
        .ifPresent(base -> fields.addAll(0, base.fields()));
    fields.removeIf(field -> dice.percent(field.type().matches(".*[?$]") ? 35 : 2));
    return dice.percent(15)
        ? fields.stream().map(field -> json(field.type(), depth + 1)).toList().toString()
        : fields.stream()
            .map(field -> "\"%s\":%s".formatted(field.name(), json(field.type(), depth + 1)))
            .collect(Collectors.joining(",", "{", "}"));
  }

  private static <T> Optional<T> named(List<T> all, Function<T, String> nameOf, String name) {
    return all.stream().filter(each -> nameOf.apply(each).equals(name)).findFirst();
  }
}
