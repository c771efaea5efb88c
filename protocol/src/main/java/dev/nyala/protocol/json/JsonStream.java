package dev.nyala.protocol.json;

import dev.nyala.protocol.ErrorCode;
import java.io.InputStream;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/**
 * Walks a document that may be larger than the heap, and parses only the values that are asked for.
 * Malformed JSON is refused with a {@link ChainException}.
 */
public final class JsonStream {
  private final JsonParser parser;

  public JsonStream(InputStream source) {
    parser = parsing(() -> Json.FACTORY.createParser(ObjectReadContext.empty(), source));
  }

  public void enterObject() {
    expect(JsonToken.START_OBJECT, "an object");
  }

  public void enterArray() {
    expect(JsonToken.START_ARRAY, "an array");
  }

  /** The name of the object's next field, whose value must be read next; null at its end. */
  public @Nullable String nextName() {
    return parsing(parser::nextToken) == JsonToken.PROPERTY_NAME ? parser.currentName() : null;
  }

  /** The value of the field that was just named. */
  public Json value() {
    return parsing(() -> Json.read(parser, parser.nextToken()));
  }

  /** The array's next element; null at its end. */
  public @Nullable Json nextElement() {
    JsonToken token = parsing(parser::nextToken);
    return token == JsonToken.END_ARRAY ? null : parsing(() -> Json.read(parser, token));
  }

  public long line() {
    return parser.currentTokenLocation().getLineNr();
  }

  private void expect(JsonToken token, String what) {
    if (parsing(parser::nextToken) != token) {
      throw ErrorCode.BAD_CAST.because("expected " + what);
    }
  }

  private static <T> T parsing(Supplier<T> step) {
    try {
      return step.get();
    } catch (JacksonException error) {
      throw Json.malformed(error);
    }
  }
}
