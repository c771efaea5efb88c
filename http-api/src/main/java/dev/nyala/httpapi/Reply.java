package dev.nyala.httpapi;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ControlCharacters;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.util.ArrayList;
import java.util.List;

/** A finished reply. Its body is the first {@code length} bytes of an array that it owns. */
public record Reply(int status, String contentType, Bytes buffer, int length) {
  private static final String JSON = "application/json";
  private static final int SHORT_DETAIL_LENGTH = 1_024;

  public static Reply json(int status, JsonContent content) {
    JsonWriter out = new JsonWriter().value(content);
    return new Reply(status, JSON, Bytes.wrap(out.unsafeArray()), out.size());
  }

  /** A 200 or, if the content throws a {@link ChainException}, that error. */
  public static Reply jsonOrRefusal(JsonContent content) {
    try {
      return json(200, content);
    } catch (ChainException refusal) {
      return error(statusOf(refusal), refusal, false);
    }
  }

  public static Reply text(String contentType, String text) {
    Bytes body = Bytes.ofUtf8(text);
    return new Reply(200, contentType, body, body.size());
  }

  /** An error in nodeos's form, with the advice as its {@code what}. */
  public static Reply error(int status, ChainException error, boolean verbose) {
    ErrorCode code = error.errorCode();
    String detail =
        verbose || error.detail().length() <= SHORT_DETAIL_LENGTH
            ? error.detail()
            : error.detail().substring(0, SHORT_DETAIL_LENGTH) + "...";
    var details = new ArrayList<>(List.of(detail));
    details.addAll(error.notes());
    if (verbose && error instanceof ActionFailure failure) {
      details.add(failure.place());
    }
    return error(
        status, phrase(status, code), code.code(), code.wireName(), code.advice(), details);
  }

  public static Reply error(int status, int code, String name, String what, String detail) {
    return error(status, phrase(status), code, name, what, List.of(detail));
  }

  public static Reply error(
      int status, String phrase, int code, String name, String what, List<String> details) {
    return json(
        status,
        out -> {
          out.beginObject()
              .field("code", status)
              .field("message", phrase)
              .key("error")
              .beginObject()
              .field("code", code)
              .field("name", name)
              .field("what", what);
          out.key("details")
              .array(
                  details,
                  (to, detail) ->
                      to.beginObject()
                          .field("message", ControlCharacters.escape(detail, "\t\n\r"))
                          .field("file", "")
                          .field("line_number", 0)
                          .field("method", "")
                          .endObject());
          out.endObject().endObject();
        });
  }

  /** The status that nodeos gives an error that a route meets at once. */
  static int statusOf(ChainException error) {
    return switch (error.errorCode()) {
      case UNKNOWN_BLOCK, INVALID_HTTP_REQUEST, ACCOUNT_QUERY -> 400;
      case UNSATISFIED_AUTHORIZATION -> 401;
      case TX_DUPLICATE -> 409;
      case EOF -> 422;
      default -> 500;
    };
  }

  private static String phrase(int status, ErrorCode code) {
    return switch (code) {
      case UNKNOWN_BLOCK -> status == 400 ? "Unknown Block" : phrase(status);
      case ACCOUNT_QUERY -> status == 400 ? "Account lookup" : phrase(status);
      default -> phrase(status);
    };
  }

  private static String phrase(int status) {
    return switch (status) {
      case 400 -> "Invalid Request";
      case 401 -> "UnAuthorized";
      case 404 -> "Not Found";
      case 409 -> "Conflict";
      case 413 -> "Payload Too Large";
      case 422 -> "Unprocessable Entity";
      case 503 -> "Busy";
      default -> "Internal Service Error";
    };
  }
}
