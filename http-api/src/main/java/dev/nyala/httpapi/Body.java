package dev.nyala.httpapi;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import java.util.List;
import java.util.Optional;

/**
 * What a route takes: its parameters' type, and whether a request must bring them. An empty object
 * counts as no body.
 *
 * @param inUrl for a route that is asked by its URL, the parameters that follow its path, in order.
 *     The others are in the query
 */
public record Body<P>(Class<P> type, Need need, Optional<List<String>> inUrl) {
  /** Whether a request brings parameters. */
  public enum Need {
    FORBIDDEN,
    OPTIONAL,
    REQUIRED
  }

  /** The parameters of a route that has none. */
  public record Nothing() {}

  public static final Body<Nothing> NONE =
      new Body<>(Nothing.class, Need.FORBIDDEN, Optional.empty());

  private static final Json EMPTY = Json.parse("{}");
  private static final ClassValue<Binder> BINDERS =
      new ClassValue<>() {
        @Override
        protected Binder computeValue(Class<?> type) {
          return Binder.of(type);
        }
      };

  public static <P> Body<P> required(Class<P> type) {
    return new Body<>(type, Need.REQUIRED, Optional.empty());
  }

  public static <P> Body<P> optional(Class<P> type) {
    return new Body<>(type, Need.OPTIONAL, Optional.empty());
  }

  /** The server turns the URL into an object of strings, which is read like any body. */
  public static <P> Body<P> inUrl(Class<P> type, String... pathParameters) {
    return new Body<>(type, Need.OPTIONAL, Optional.of(List.of(pathParameters)));
  }

  JsonContent schema() {
    return BINDERS.get(type).schema();
  }

  P read(Bytes body) {
    try {
      Json json = isBlank(body) ? EMPTY : Json.parse(body);
      boolean isEmpty = json.isObject() && json.fields().isEmpty();
      if (need == (isEmpty ? Need.REQUIRED : Need.FORBIDDEN)) {
        throw ErrorCode.INVALID_HTTP_REQUEST.because(
            isEmpty ? "this route needs a JSON body" : "this route takes no parameters");
      }
      return type.cast(BINDERS.get(type).read().apply(json));
    } catch (ChainException error) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because(error.detail());
    }
  }

  private static boolean isBlank(Bytes body) {
    for (byte each : body.unsafeArray()) {
      if (!Character.isWhitespace(each)) {
        return false;
      }
    }
    return true;
  }
}
