package dev.nyala.config.options;

import static dev.nyala.config.options.ValueType.BOOL;
import static dev.nyala.config.options.ValueType.COUNT_OR_UNLIMITED;
import static dev.nyala.config.options.ValueType.PATH;
import static dev.nyala.config.options.ValueType.POSITIVE;
import static dev.nyala.config.options.ValueType.TEXT;
import static dev.nyala.config.options.ValueType.THREADS;

import dev.nyala.protocol.Endpoint;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The HTTP server. */
public final class HttpOptions {
  public static final OptionGroup GROUP = new OptionGroup("HTTP", Plugin.HTTP);

  /** As the server's address, it leaves listening to {@link #CATEGORY_ADDRESS}. */
  public static final String BY_CATEGORY = "http-category-address";

  public static final List<String> CATEGORIES =
      List.of(
          "chain_ro",
          "chain_rw",
          "db_size",
          "net_ro",
          "net_rw",
          "producer_ro",
          "producer_rw",
          "snapshot",
          "trace_api",
          "history",
          "prometheus",
          "test_control");

  private static final ValueType<String> ADDRESS =
      new ValueType<>(
          "host:port, nothing, or " + BY_CATEGORY,
          text ->
              Optional.of(text)
                  .filter(
                      address ->
                          address.isEmpty()
                              || address.equals(BY_CATEGORY)
                              || Endpoint.parse(address).isPresent()));
  private static final ValueType<Map.Entry<String, String>> CATEGORY_AND_ADDRESS =
      ValueType.matching(
          "a category, a comma, and host:port or a socket's path that starts with / or ./",
          "(" + String.join("|", CATEGORIES) + ")\\s*,\\s*(\\.{0,2}/.+|.*:\\d{1,5})",
          parts -> Optional.of(Map.entry(parts.group(1), parts.group(2))));
  private static final ValueType<String> HEADER =
      new ValueType<>(
          "one line of printable ASCII",
          text -> Optional.of(text).filter(line -> line.matches("[ -~]*")));

  public static final Option<String> SERVER_ADDRESS =
      GROUP.value(
          "http-server-address", ADDRESS, "127.0.0.1:8888", "Where to listen; empty for nowhere.");
  public static final Option<Optional<String>> UNIX_SOCKET_PATH =
      GROUP.optional(
          "unix-socket-path", PATH, "A unix socket to listen on too, in the data folder.");
  public static final Option<List<Map.Entry<String, String>>> CATEGORY_ADDRESS =
      GROUP
          .list(
              BY_CATEGORY,
              CATEGORY_AND_ADDRESS,
              "A category and where it is served, such as chain_ro,127.0.0.1:8080. The categories are "
                  + String.join(", ", CATEGORIES)
                  + ". Needs http-server-address = http-category-address.")
          .replacedByFlags();
  public static final Option<Optional<String>> ALLOW_ORIGIN =
      GROUP.optional(
          "access-control-allow-origin",
          HEADER,
          "The Access-Control-Allow-Origin of every reply. Pages of other origins are refused the"
              + " producer and net APIs.");
  public static final Option<Optional<String>> ALLOW_HEADERS =
      GROUP.optional(
          "access-control-allow-headers",
          HEADER,
          "The Access-Control-Allow-Headers of every reply.");
  public static final Option<Optional<String>> MAX_AGE =
      GROUP.optional(
          "access-control-max-age", HEADER, "The Access-Control-Max-Age of every reply.");
  public static final Option<Boolean> ALLOW_CREDENTIALS =
      GROUP.flag(
          "access-control-allow-credentials", "Send Access-Control-Allow-Credentials: true.");
  public static final Option<Long> MAX_BODY_SIZE =
      GROUP.value("max-body-size", POSITIVE, 2097152, "The most bytes in a request's body.");
  public static final Option<Long> MAX_MB_IN_FLIGHT =
      GROUP.value(
          "http-max-bytes-in-flight-mb",
          COUNT_OR_UNLIMITED,
          500,
          "Answer 503 while requests and replies hold more MiB; -1 for a quarter of the heap.");
  public static final Option<Long> MAX_REQUESTS_IN_FLIGHT =
      GROUP.value(
          "http-max-in-flight-requests",
          COUNT_OR_UNLIMITED,
          -1,
          "Answer 503 while more requests are being served; -1 for no limit but the bytes'.");
  public static final Option<Long> MAX_RESPONSE_TIME_MS =
      GROUP.value(
          "http-max-response-time-ms",
          COUNT_OR_UNLIMITED,
          15,
          "The time after which a listing stops and offers the next page; -1 for no limit.");
  public static final Option<Boolean> STATUS_PAGE =
      GROUP.flag(
          "status-page",
          "Serve a page at /status with the node's health, its peers and a look-up of chain data.");
  public static final Option<Boolean> VERBOSE_ERRORS =
      GROUP.flag(
          "verbose-http-errors",
          "Never shorten the details of an error, and add the failing action with what it printed.");
  public static final Option<Boolean> VALIDATE_HOST =
      GROUP.value(
          "http-validate-host",
          BOOL,
          true,
          "Refuse a Host header that names neither the listening address nor an alias."
              + " While this option is left out, `localhost` is an alias.");
  public static final Option<List<String>> ALIAS =
      GROUP.list("http-alias", TEXT, "A further host name to accept.");
  public static final Option<Long> HTTP_THREADS =
      GROUP.value("http-threads", THREADS, 2, "Threads that serve requests.");
  public static final Option<Boolean> KEEP_ALIVE =
      GROUP.value("http-keep-alive", BOOL, true, "Serve more than one request on a connection.");
  public static final Option<Long> HEALTH_MAX_LAG_MS =
      GROUP.value(
          "health-max-lag-ms",
          POSITIVE,
          10000,
          "/v1/node/health answers 503 while the head block is older.");

  private HttpOptions() {}
}
