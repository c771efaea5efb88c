package dev.nyala.client;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The way to a node's or a wallet's HTTP API. Each call opens a connection of its own.
 *
 * @param url {@code http://HOST:PORT}, {@code https://HOST} or {@code unix:///PATH/TO/SOCKET}. A
 *     login, a path and a query are sent with each request
 * @param headers lines such as {@code X-Api-Key: abc}, sent with each request
 * @param timeout for a whole call
 */
public record ApiConnection(
    String url,
    List<String> headers,
    boolean verifiesCertificate,
    Duration timeout,
    Observer observer) {
  /** Sees what is sent and received, passwords and private keys included. */
  public interface Observer {
    Observer NONE = new Observer() {};

    /** The head is the first line and the headers. */
    default void onRequest(String head, Bytes body) {}

    default void onResponse(String head, Bytes body) {}
  }

  public ApiConnection {
    url = url.replaceFirst("^([^?#]*)/(?=[?#]|$)", "$1");
    headers = List.copyOf(headers);
    for (String header : headers) {
      if (header.indexOf(':') < 1 || header.contains("\r") || header.contains("\n")) {
        throw ErrorCode.INVALID_HTTP_REQUEST.because("a header is one line such as 'Name: value'");
      }
    }
  }

  /** With certificates verified, and a minute for each call. */
  public static ApiConnection to(String url) {
    return new ApiConnection(url, List.of(), true, Duration.ofMinutes(1), Observer.NONE);
  }

  public ApiConnection withTimeout(Duration newTimeout) {
    return new ApiConnection(url, headers, verifiesCertificate, newTimeout, observer);
  }

  /** The URL without its login and its query. */
  @Override
  public String toString() {
    return Urls.shown(url);
  }

  /** Calls a route that takes no parameters. */
  @CanIgnoreReturnValue
  public Json call(String route) {
    return call(route, _ -> {});
  }

  /**
   * Posts JSON to a route such as {@code /v1/chain/get_account}.
   *
   * @throws ApiException if the server refuses
   * @throws ConnectionException if it does not answer
   */
  @CanIgnoreReturnValue
  public Json call(String route, JsonContent parameters) {
    HttpReply reply =
        new HttpExchange(this).post(route, new JsonWriter().value(parameters).toBytes());
    Optional<Json> json = reply.json();
    if (reply.status() / 100 == 2 && json.isPresent()) {
      return json.get();
    }
    if (reply.status() == 404) {
      throw notServed(route, reply);
    }
    throw json.filter(Json::isObject)
        .flatMap(body -> body.find("error"))
        .filter(error -> error.isObject() && error.get("details").isArray())
        .map(error -> ApiException.of(reply, error))
        .orElseGet(() -> unexpected(reply));
  }

  private ApiException notServed(String route, HttpReply reply) {
    return switch (route.substring(0, route.lastIndexOf('/') + 1)) {
      case "/v1/chain/" -> missing(reply, ErrorCode.MISSING_CHAIN_API_PLUGIN, "Chain", route);
      case "/v1/wallet/" -> missing(reply, ErrorCode.MISSING_WALLET_API_PLUGIN, "Wallet", route);
      case "/v1/history/" -> missing(reply, ErrorCode.MISSING_HISTORY_API_PLUGIN, "History", route);
      case "/v1/net/" -> missing(reply, ErrorCode.MISSING_NET_API_PLUGIN, "Net", route);
      case "/v1/producer/" ->
          failure(
              reply,
              "The server does not have "
                  + route
                  + ". Ask a node that has --plugin eosio::producer_api_plugin.");
      default -> unexpected(reply);
    };
  }

  private static ApiException missing(HttpReply reply, ErrorCode error, String api, String route) {
    return new ApiException(
        reply, error.code(), "Missing " + api + " API Plugin", "The server does not have " + route);
  }

  private ApiException unexpected(HttpReply reply) {
    if (reply.status() == 413) {
      return failure(reply, "The request is too large. Raise the server's --max-body-size.");
    }
    return failure(
        reply,
        reply
            .header("location")
            .map(place -> "The server has moved to " + Urls.shown(place) + ". Use its new URL.")
            .orElseGet(() -> pageOf(reply)));
  }

  /** A gateway's page may repeat the request's first line. */
  private String pageOf(HttpReply reply) {
    int query = url.indexOf('?');
    return query < 0 ? reply.excerpt() : reply.excerpt().replace(url.substring(query), "?...");
  }

  private static ApiException failure(HttpReply reply, String detail) {
    return new ApiException(
        reply,
        ErrorCode.HTTP_REQUEST_FAIL.code(),
        "http request fail",
        "Error code " + reply.status() + "\n: " + detail);
  }
}
