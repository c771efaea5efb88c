package dev.nyala.protocol.abi;

import static java.util.Objects.requireNonNull;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.JsonWriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Resolves and checks the types of an ABI. Nothing in it changes once it is made. The checks go in
 * nodeos's order, by kind and then by name, which decides the error of an ABI with several faults.
 */
final class TypeTable {
  private static final Pattern FIXED_ARRAY = Pattern.compile("(.*)\\[([0-9]{1,9})]");

  private static final Pattern SUFFIX = Pattern.compile("(\\[[0-9]{0,9}]|\\?)\\z");

  private final Map<String, String> aliases = new TreeMap<>();
  private final Map<String, AbiType.Struct> structs = new HashMap<>();
  private final Map<String, AbiType.Variant> variants = new TreeMap<>();

  TypeTable(AbiDefinition definition) {
    definition
        .structs()
        .forEach(struct -> structs.put(struct.name(), new AbiType.Struct(struct.name())));
    for (AbiDefinition.Alias alias : definition.types()) {
      String name = alias.newTypeName();
      if (isDefined(name, 1) || aliases.put(name, alias.type()) != null) {
        throw ErrorCode.DUPLICATE_ABI_TYPE_DEF.because("the type " + name + " exists already");
      }
    }
    definition
        .variants()
        .forEach(variant -> variants.put(variant.name(), new AbiType.Variant(variant)));
    Abi.requireDistinct(
        structs.size(), definition.structs(), ErrorCode.DUPLICATE_ABI_STRUCT_DEF, "struct");
    Abi.requireDistinct(
        variants.size(), definition.variants(), ErrorCode.DUPLICATE_ABI_VARIANT_DEF, "variant");
    aliases.keySet().forEach(name -> requireNoCycle(name, aliases::get));
    aliases.values().forEach(this::resolve);
    var byName = new TreeMap<String, AbiDefinition.Struct>();
    definition.structs().forEach(struct -> byName.put(struct.name(), struct));
    for (AbiDefinition.Struct struct : byName.values()) {
      requireNoCycle(
          struct.name(),
          name ->
              Optional.ofNullable(baseOf(requireNonNull(byName.get(name))))
                  .map(base -> base.name)
                  .orElse(null));
      fill(struct);
    }
    variants
        .values()
        .forEach(
            variant ->
                variant
                    .definition
                    .types()
                    .forEach(type -> variant.alternatives.add(resolve(type))));
  }

  AbiType resolve(String type) {
    return resolve(type, 1);
  }

  private AbiType resolve(String type, int depth) {
    ConversionLimits.requireShallow(depth);
    AbiType asWritten = asWritten(type, depth);
    // An alias may be named like an array or an option, and then stands in for that type.
    return aliases.containsKey(type) && SUFFIX.matcher(type).find()
        ? named(type, depth)
        : asWritten;
  }

  private AbiType asWritten(String type, int depth) {
    if (type.endsWith("[]")) {
      return new AbiType.ArrayOf(named(type.substring(0, type.length() - 2), depth), -1);
    }
    if (type.endsWith("?")) {
      String name = type.substring(0, type.length() - 1);
      return new AbiType.OptionalOf(
          aliases.containsKey(name) ? named(name, depth) : fixedArrayOrNamed(name, depth),
          Builtin.named(name) != null);
    }
    return fixedArrayOrNamed(type, depth);
  }

  private AbiType fixedArrayOrNamed(String type, int depth) {
    Matcher fixed = type.endsWith("]") ? FIXED_ARRAY.matcher(type) : null;
    if (fixed != null && fixed.matches()) {
      return new AbiType.ArrayOf(named(fixed.group(1), depth), Integer.parseInt(fixed.group(2)));
    }
    return named(type, depth);
  }

  private AbiType named(String name, int depth) {
    String meaning = aliases.get(name);
    if (meaning != null) {
      return resolve(meaning, depth + 1);
    }
    AbiType type = Builtin.named(name);
    if (type == null) {
      type = variants.containsKey(name) ? variants.get(name) : structs.get(name);
    }
    if (type == null) {
      throw ErrorCode.INVALID_TYPE_INSIDE_ABI.because(
          "the ABI does not define the type '" + name + "'");
    }
    return type;
  }

  private void fill(AbiDefinition.Struct definition) {
    AbiType.Struct struct = requireNonNull(structs.get(definition.name()));
    struct.base = baseOf(definition);
    for (AbiDefinition.Field field : definition.fields()) {
      boolean isExtension = field.type().endsWith("$");
      AbiType type =
          resolve(field.type().substring(0, field.type().length() - (isExtension ? 1 : 0)));
      struct.fields.add(
          new AbiType.Field(
              field.name(),
              JsonWriter.encodedKey(field.name()),
              type,
              isExtension,
              field.type().endsWith("?")));
    }
  }

  private AbiType.@Nullable Struct baseOf(AbiDefinition.Struct struct) {
    String name = struct.base();
    while (aliases.containsKey(name)) {
      name = aliases.get(name);
    }
    AbiType.Struct base = structs.get(name);
    if (base == null && !struct.base().isEmpty()) {
      throw ErrorCode.INVALID_TYPE_INSIDE_ABI.because(
          "the base of " + struct.name() + " is no struct");
    }
    return struct.base().isEmpty() ? null : base;
  }

  /** Whether the types that have been added so far give this one a meaning. */
  private boolean isDefined(String type, int depth) {
    ConversionLimits.requireShallow(depth);
    String name = SUFFIX.matcher(type).replaceFirst("");
    String meaning = aliases.get(name);
    return Builtin.named(name) != null
        || (meaning != null ? isDefined(meaning, depth + 1) : structs.containsKey(name));
  }

  private static void requireNoCycle(String start, Function<String, @Nullable String> next) {
    var seen = new HashSet<String>();
    for (String name = start; name != null; name = next.apply(name)) {
      if (!seen.add(name)) {
        throw ErrorCode.ABI_CIRCULAR_DEF.because("the type " + name + " is defined by itself");
      }
      ConversionLimits.requireShallow(seen.size());
    }
  }
}
