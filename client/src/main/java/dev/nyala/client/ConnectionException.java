package dev.nyala.client;

/** A request got no whole answer. If the connection was made, it may still have had its effect. */
public final class ConnectionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String url;
  private final String route;
  private final String reason;

  ConnectionException(String url, String route, String reason, Throwable cause) {
    super("No answer from " + url + ": " + reason, cause);
    this.url = url;
    this.route = route;
    this.reason = reason;
  }

  /** Without the password, if it had one. */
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
