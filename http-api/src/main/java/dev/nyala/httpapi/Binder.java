package dev.nyala.httpapi;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Reads a type from JSON and describes it for OpenAPI. A record is an object whose fields are its
 * components in snake case; a {@code long} is a uint32.
 */
record Binder(Function<Json, Object> read, JsonContent schema) {
  private static final Map<Type, Binder> SIMPLE =
      Map.of(
          String.class, simple("string", Json::text),
          Name.class, simple("string", Json::name),
          Digest.class, simple("string", Json::digest),
          Bytes.class, simple("string", Json::hex),
          Symbol.class, simple("string", json -> Symbol.of(json.string())),
          PublicKey.class, simple("string", json -> PublicKey.parse(json.string())),
          Boolean.class, simple("boolean", Json::bool),
          Long.class, simple("integer", Json::uint32),
          Integer.class, simple("integer", json -> (int) json.int64()),
          Json.class, new Binder(json -> json, out -> out.beginObject().endObject()));

  private record Field(String name, Binder binder, Json absent) {}

  static Binder of(Type type) {
    Binder known =
        SIMPLE.get(
            type instanceof Class<?> plain
                ? MethodType.methodType(plain).wrap().returnType()
                : type);
    if (known != null) {
      return known;
    }
    if (type instanceof ParameterizedType generic) {
      Binder element = of(generic.getActualTypeArguments()[0]);
      return generic.getRawType().equals(Optional.class)
          ? new Binder(
              json -> json.isNull() ? Optional.empty() : Optional.of(element.read.apply(json)),
              element.schema)
          : new Binder(
              json -> json.list(element.read),
              out ->
                  out.beginObject()
                      .field("type", "array")
                      .key("items")
                      .value(element.schema)
                      .endObject());
    }
    return ofRecord((Class<?>) type);
  }

  private static Binder simple(String type, Function<Json, Object> read) {
    return new Binder(read, out -> out.beginObject().field("type", type).endObject());
  }

  private static Binder ofRecord(Class<?> type) {
    List<Field> fields = Arrays.stream(type.getRecordComponents()).map(Binder::fieldOf).toList();
    Constructor<?> constructor = type.getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    return new Binder(
        json -> create(constructor, fields, json),
        out -> {
          out.beginObject().field("type", "object").key("properties").beginObject();
          fields.forEach(field -> out.key(field.name()).value(field.binder().schema));
          out.endObject().endObject();
        });
  }

  private static Field fieldOf(RecordComponent component) {
    Default given = component.getAnnotation(Default.class);
    boolean isText = Set.of(Name.class, Digest.class, Bytes.class).contains(component.getType());
    Json absent = given != null ? Json.parse(given.value()) : isText ? Json.of("") : Json.NULL;
    return new Field(
        component.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT),
        of(component.getGenericType()),
        absent);
  }

  private static Object create(Constructor<?> constructor, List<Field> fields, Json json) {
    Map<String, Json> given = json.fields();
    Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      Field field = fields.get(i);
      try {
        values[i] = field.binder().read.apply(given.getOrDefault(field.name(), field.absent()));
      } catch (ChainException error) {
        throw error.errorCode().because(field.name() + ": " + error.detail());
      }
    }
    try {
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException failure) {
      throw failure.getCause() instanceof ChainException refusal
          ? refusal
          : new IllegalStateException(failure);
    }
  }
}
