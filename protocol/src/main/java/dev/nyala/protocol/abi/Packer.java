package dev.nyala.protocol.abi;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns JSON into packed data. */
record Packer(ByteWriter out, ConversionLimits limits) {
  /** Only at the very end of the data may binary extensions be left out. */
  void value(AbiType type, Json json, int depth, boolean isLast) {
    limits.step(depth);
    switch (type) {
      case Builtin builtin -> builtin.pack.accept(json, out);
      case AbiType.ArrayOf array -> array(array, json.elements(), depth);
      case AbiType.OptionalOf(var present, _) -> {
        out.writeBool(!json.isNull());
        if (!json.isNull()) {
          value(present, json, ConversionLimits.depthInside(present, depth), isLast);
        }
      }
      case AbiType.Variant variant -> variant(variant, json, depth, isLast);
      case AbiType.Struct struct -> struct(struct, json, depth, isLast);
    }
  }

  private void array(AbiType.ArrayOf array, List<Json> elements, int depth) {
    if (array.length() < 0) {
      out.writeVarUint32(elements.size());
    } else if (array.length() != elements.size()) {
      throw ErrorCode.PACK.because(
          "expected " + array.length() + " elements, not " + elements.size());
    }
    elements.forEach(
        element ->
            value(
                array.element(),
                element,
                ConversionLimits.depthInside(array.element(), depth),
                false));
  }

  private void variant(AbiType.Variant variant, Json json, int depth, boolean isLast) {
    List<String> names = variant.definition.types();
    List<Json> pair = json.isArray() ? json.elements() : List.of();
    int choice =
        pair.size() == 2 && pair.getFirst().isString()
            ? names.indexOf(pair.getFirst().string())
            : -1;
    if (choice < 0) {
      throw ErrorCode.PACK.because(
          "a " + variant.definition.name() + " is a pair of one of " + names + " and a value");
    }
    out.writeVarUint32(choice);
    value(variant.alternatives.get(choice), pair.getLast(), depth + 1, isLast);
  }

  private void struct(AbiType.Struct struct, Json json, int depth, boolean isLast) {
    if (!json.isObject() && !json.isArray()) {
      throw ErrorCode.PACK.because("a " + struct.name + " is an object, not " + json);
    }
    if (struct.base != null) {
      if (json.isArray()) {
        throw ErrorCode.INVALID_TYPE_INSIDE_ABI.because(
            struct.name + " has a base, so it must be given as an object");
      }
      value(struct.base, json, depth + 1, false);
    }
    boolean hasEnded = false;
    for (int i = 0; i < struct.fields.size(); i++) {
      AbiType.Field field = struct.fields.get(i);
      Json given = given(json, field, i);
      if (given != null && !hasEnded) {
        field(struct, field, given, depth + 1, isLast && i == struct.fields.size() - 1);
      } else if (given == null && field.isExtension() && isLast) {
        hasEnded = true;
      } else if (hasEnded) {
        throw (given == null ? ErrorCode.ABI : ErrorCode.PACK)
            .because(struct.name + "." + field.name() + " follows an extension that was left out");
      } else {
        throw ErrorCode.PACK.because(
            "the field " + struct.name + "." + field.name() + " is missing");
      }
    }
  }

  private static @Nullable Json given(Json struct, AbiType.Field field, int position) {
    if (struct.isArray()) {
      return position < struct.elements().size() ? struct.elements().get(position) : null;
    }
    return struct.has(field.name()) || field.isOptional() ? struct.get(field.name()) : null;
  }

  private void field(
      AbiType.Struct struct, AbiType.Field field, Json json, int depth, boolean isLast) {
    try {
      value(field.type(), json, depth, isLast);
    } catch (ChainException error) {
      throw error.errorCode().because(error.detail() + ", in " + struct.name + "." + field.name());
    }
  }
}
