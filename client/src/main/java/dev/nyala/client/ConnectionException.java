package dev.nyala.client;

import org.jspecify.annotations.Nullable;

/** A request got no whole answer. If the connection was made, it may still have had its effect. */
public final class ConnectionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String url;
  private final String route;
  private final String reason;

  ConnectionException(String url, String route, String reason, @Nullable Throwable cause) {
    super("No answer from " + url + ": " + reason, cause);
    this.url = url;
    this.route = route;
    this.reason = reason;
  }

  /** Without its login and its query. */
  public String url() {
    return url;
  }

  public String route() {
    return route;
  }

  public String reason() {
    return reason;
  }
}
