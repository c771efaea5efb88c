package dev.nyala.protocol;

import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A host and a port, as options and handshakes write them: {@code node.example:9876} or {@code
 * [::1]:9876}.
 */
public record Endpoint(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([^\\]\\s]+)]|([^:\\[\\]\\s]*)):(\\d{1,5})");
  private static final int MAX_PORT = 65_535;

  public static Optional<Endpoint> parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches() || Integer.parseInt(parts.group(3)) > MAX_PORT) {
      return Optional.empty();
    }
    return Optional.of(
        new Endpoint(
            Objects.requireNonNullElse(parts.group(1), parts.group(2)),
            Integer.parseInt(parts.group(3))));
  }

  /** Resolves the host, which may block. No host means every interface. */
  public InetSocketAddress resolve() {
    return host.isEmpty() ? new InetSocketAddress(port) : new InetSocketAddress(host, port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
