package dev.nyala.httpapi.server;

import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps a web page from reaching the node under a name of its own, by DNS rebinding. */
final class HostCheck {
  private HostCheck() {}

  static boolean accepts(
      @Nullable Set<String> validHosts, @Nullable String header, SocketAddress local) {
    if (validHosts == null || !(local instanceof InetSocketAddress inet)) {
      return true;
    }
    if (header == null) {
      return false;
    }
    int colon = header.lastIndexOf(':');
    String host =
        (colon > header.lastIndexOf(']') ? header.substring(0, colon) : header)
            .toLowerCase(Locale.ROOT);
    return validHosts.contains(host)
        || inet.getAddress().equals(NetUtil.createInetAddressFromIpAddressString(host));
  }
}
