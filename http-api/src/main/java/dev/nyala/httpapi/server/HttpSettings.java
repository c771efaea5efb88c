package dev.nyala.httpapi.server;

import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an operator decides about the server.
 *
 * @param replyHeaders added to every reply, for CORS
 * @param trustedOrigin the web origin, or {@link #ANY_ORIGIN}, whose pages may call every route;
 *     other pages reach only those for dApps
 * @param validHosts names that a Host header may give besides the listening address; null accepts
 *     any
 */
public record HttpSettings(
    List<Listener> listeners,
    Map<String, String> replyHeaders,
    @Nullable String trustedOrigin,
    @Nullable Set<String> validHosts,
    int maxBodyBytes,
    long maxBytesInFlight,
    long maxRequestsInFlight,
    boolean keepAlive,
    boolean verboseErrors) {
  static final String ANY_ORIGIN = "*";

  public boolean trustsAnyOrigin() {
    return ANY_ORIGIN.equals(trustedOrigin);
  }

  /** The same, but an origin is trusted only if it is named. */
  public HttpSettings trustingOnlyByName() {
    return new HttpSettings(
        listeners,
        replyHeaders,
        trustsAnyOrigin() ? null : trustedOrigin,
        validHosts,
        maxBodyBytes,
        maxBytesInFlight,
        maxRequestsInFlight,
        keepAlive,
        verboseErrors);
  }

  /** A TCP address or a unix socket, and the categories that it serves. */
  public record Listener(SocketAddress address, Set<Category> categories) {
    boolean serves(Route route) {
      return route.category() == Category.NODE || categories.contains(route.category());
    }

    public boolean isTcp() {
      return address instanceof InetSocketAddress;
    }

    /** Whether other machines can reach it. */
    public boolean isPublic() {
      return address instanceof InetSocketAddress inet
          && !inet.isUnresolved()
          && !inet.getAddress().isLoopbackAddress();
    }

    @Override
    public String toString() {
      return address instanceof InetSocketAddress inet
          ? inet.getHostString() + ":" + inet.getPort()
          : address.toString();
    }
  }
}
