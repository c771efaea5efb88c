package dev.nyala.protocol.abi;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.JsonWriter;

/** Turns packed data straight into JSON. */
record Unpacker(ByteReader in, JsonWriter out, ConversionLimits limits) {
  /** Hears of a field whose value has just been written. */
  interface FieldListener {
    FieldListener NONE = (_, _) -> {};

    void onField(String name, int start);
  }

  void value(AbiType type, int depth) {
    value(type, depth, FieldListener.NONE);
  }

  /** If the value is a struct, the listener hears of its own fields and its bases'. */
  void value(AbiType type, int depth, FieldListener listener) {
    limits.step(depth);
    switch (type) {
      case Builtin builtin -> builtin.unpack.accept(in, out);
      case AbiType.ArrayOf(var element, var length) -> {
        out.beginArray();
        for (long left = length < 0 ? in.readVarUint32() : length; left > 0; left--) {
          value(element, ConversionLimits.depthInside(element, depth));
        }
        out.endArray();
      }
      case AbiType.OptionalOf(var present, var hasStrictFlag) -> {
        if (hasStrictFlag ? !in.readBool() : in.readUint8() == 0) {
          out.nothing();
        } else {
          value(present, ConversionLimits.depthInside(present, depth), listener);
        }
      }
      case AbiType.Variant variant -> {
        int choice = in.readVariantIndex(variant.alternatives.size());
        String name = variant.definition.types().get(choice);
        limits.writeName(name.length());
        out.beginArray().text(name);
        value(variant.alternatives.get(choice), depth + 1);
        out.endArray();
      }
      case AbiType.Struct struct -> {
        int empty = out.beginObject().size();
        fields(struct, depth + 1, listener);
        if (out.size() == empty) {
          throw ErrorCode.UNPACK.because("the struct " + struct.name + " has no field to show");
        }
        out.endObject();
      }
    }
  }

  private void fields(AbiType.Struct struct, int depth, FieldListener listener) {
    limits.step(depth);
    if (struct.base != null) {
      fields(struct.base, depth + 1, listener);
    }
    boolean afterExtension = false;
    for (AbiType.Field field : struct.fields) {
      afterExtension |= field.isExtension();
      if (in.hasRemaining()) {
        limits.writeName(field.jsonKey().size());
        int start = out.key(field.jsonKey()).size();
        value(field.type(), depth + 1);
        listener.onField(field.name(), start);
      } else if (!field.isExtension()) {
        throw (afterExtension ? ErrorCode.ABI : ErrorCode.UNPACK)
            .because("the data ends before the field " + struct.name + "." + field.name());
      }
    }
  }
}
