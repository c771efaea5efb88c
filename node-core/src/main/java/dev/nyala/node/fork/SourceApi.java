package dev.nyala.node.fork;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.execution.StateUnavailableException;
import dev.nyala.client.ApiConnection;
import dev.nyala.client.ApiException;
import dev.nyala.client.ConnectionException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls the source's {@code /v1/chain}, and tries again while it is busy. For one thread at a time.
 */
final class SourceApi {
  private static final Duration TIMEOUT = Duration.ofSeconds(20);
  private static final int MAX_QUOTED = 300;
  private static final Duration FIRST_PAUSE = Duration.ofMillis(250);

  /** The pauses of one call, in all. A source that gives no answer seldom comes back so soon. */
  private static final Duration PATIENCE = Duration.ofSeconds(32);

  private static final Duration PATIENCE_WITHOUT_ANSWER = Duration.ofSeconds(1);

  /** nodeos's errors for a request that ran out of time. */
  private static final Set<Long> TOO_SLOW = Set.of(2L, (long) ErrorCode.DEADLINE.code());

  private final ForkSource source;
  private final ApiConnection connection;
  private final Consumer<Duration> pause;

  private @Nullable Runnable firstCheck;

  SourceApi(ForkSource source, Consumer<Duration> pause) {
    this.source = source;
    this.connection = ApiConnection.to(source.url().text()).withTimeout(TIMEOUT);
    this.pause = pause;
  }

  SourceApi(ForkSource source) {
    this(source, SourceApi::sleep);
  }

  ForkSource source() {
    return source;
  }

  /** Puts a check before the next call, and before later ones until it has passed. */
  void beforeFirstCall(Runnable check) {
    firstCheck = check;
  }

  /** Has nothing secret. */
  String name() {
    return source.url().toString();
  }

  /** Calls a route with the fields that {@code fields} writes. */
  @CanIgnoreReturnValue
  Json call(String route, JsonContent fields) {
    Runnable check = firstCheck;
    if (check != null) {
      firstCheck = null;
      try {
        check.run();
      } catch (RuntimeException failure) {
        firstCheck = check;
        throw failure;
      }
    }
    return callPatiently(route, fields);
  }

  private Json callPatiently(String route, JsonContent fields) {
    Duration waited = Duration.ZERO;
    for (Duration next = FIRST_PAUSE; ; next = next.multipliedBy(2)) {
      Duration patience = PATIENCE;
      Duration wait = next;
      String trouble;
      try {
        return connection.call(
            "/v1/chain/" + route, out -> out.beginObject().value(fields).endObject());
      } catch (ConnectionException silence) {
        patience = PATIENCE_WITHOUT_ANSWER;
        trouble = "gives no answer: " + silence.reason();
      } catch (ApiException refusal) {
        if (!isPassing(refusal)) {
          throw refusal;
        }
        wait = refusal.retryAfter().filter(asked -> asked.compareTo(FIRST_PAUSE) > 0).orElse(next);
        trouble = "keeps answering " + route + " with HTTP " + refusal.status();
      }
      waited = waited.plus(wait);
      if (waited.compareTo(patience) > 0) {
        throw new StateUnavailableException(
            "the source " + name() + " " + trouble + ". Try again later, or fork another node");
      }
      pause.accept(wait);
    }
  }

  /** nodeos answers most mistakes with a 500 too, but then names the error. */
  private static boolean isPassing(ApiException refusal) {
    return switch (refusal.status()) {
      case 408, 429 -> true;
      case 500 -> refusal.is(ErrorCode.HTTP_REQUEST_FAIL) || TOO_SLOW.contains(refusal.code());
      default -> refusal.status() > 501;
    };
  }

  String describe(ApiException refusal) {
    String words = refusal.details().isBlank() ? refusal.summary() : refusal.details();
    return "HTTP " + refusal.status() + ", " + excerpt(words);
  }

  /** Text that the source may have chosen, made fit for one line of a log. */
  String excerpt(String words) {
    String text = source.url().hideIn(words);
    return "'"
        + text.substring(0, Math.min(text.length(), MAX_QUOTED)).replaceAll("\\p{Cc}", " ")
        + "'";
  }

  /** For state that asking again would not bring. */
  static ChainException lacking(String detail) {
    return ErrorCode.HTTP_REQUEST_FAIL.because(detail);
  }

  private static void sleep(Duration time) {
    try {
      Thread.sleep(time);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new StateUnavailableException("the wait for the source was interrupted");
    }
  }
}
