package dev.nyala.client;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A node or a wallet answered, and refused the request. */
public final class ApiException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final long code;
  private final String summary;
  private final String details;

  private final int status;
  private final @Nullable Duration retryAfter;

  ApiException(HttpReply reply, long code, String summary, String details) {
    this(reply.status(), reply.retryAfter().orElse(null), code, summary, details);
  }

  private ApiException(
      int status, @Nullable Duration retryAfter, long code, String summary, String details) {
    super("Error " + code + ": " + summary + "\n" + details);
    this.status = status;
    this.retryAfter = retryAfter;
    this.code = code;
    this.summary = summary;
    this.details = details;
  }

  /** From the {@code error} object of a reply. */
  static ApiException of(HttpReply reply, Json error) {
    return new ApiException(
        reply,
        error.get("code").int64(),
        error.get("what").text(),
        String.join("\n", error.get("details").list(each -> each.get("message").text())));
  }

  /** The same error, with what the caller has found out about it. */
  public ApiException withDetails(List<String> more) {
    return new ApiException(
        status, retryAfter, code, summary, details + "\n" + String.join("\n", more));
  }

  /** The reply's HTTP status. */
  public int status() {
    return status;
  }

  /** How long the server asks to be left alone, if it says so in seconds. */
  public Optional<Duration> retryAfter() {
    return Optional.ofNullable(retryAfter);
  }

  /** nodeos's number for the error, such as 3050003 for a contract's refusal. */
  public long code() {
    return code;
  }

  public boolean is(ErrorCode error) {
    return code == error.code();
  }

  /** The server's description of this kind of error. */
  public String summary() {
    return summary;
  }

  /** What was wrong with this request, in one or more lines. */
  public String details() {
    return details;
  }
}
