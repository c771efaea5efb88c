package dev.nyala.config.options;

import dev.nyala.protocol.Endpoint;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The group with which a producer or a finalizer shares its keys. */
public final class FailoverOptions {
  public static final OptionGroup GROUP = new OptionGroup("Fail-over");

  private static final String NAME = "[A-Za-z0-9._-]{1,32}";

  private static final ValueType<Map.Entry<String, Endpoint>> NAME_AND_ADDRESS =
      ValueType.matching(
          "NAME=HOST:PORT, with a name of up to 32 letters, digits, dots, hyphens and underscores",
          "\\s*(" + NAME + ")\\s*=(.+)",
          parts ->
              Endpoint.parse(parts.group(2))
                  .filter(address -> !address.host().isEmpty() && address.port() != 0)
                  .map(address -> Map.entry(parts.group(1), address)));

  public static final Option<List<Map.Entry<String, Endpoint>>> MEMBER =
      GROUP.list(
          "failover-member",
          NAME_AND_ADDRESS,
          "A member of this node's fail-over group, as NAME=HOST:PORT. List all two or three, this"
              + " node too. Only one of them signs at a time.");
  public static final Option<Optional<String>> OWN_NAME =
      GROUP.optional("failover-name", ValueType.TEXT, "Which of the members this node is.");
  public static final Option<Optional<String>> SECRET_FILE =
      GROUP.optional(
          "failover-secret-file",
          ValueType.PATH,
          "A file in the config folder with at least 32 random characters, the same on all members.");
  public static final Option<Optional<Endpoint>> LISTEN_ENDPOINT =
      GROUP.optional(
          "failover-listen-endpoint",
          new ValueType<>("host:port", Endpoint::parse),
          "Where to listen for the other members, if not at this node's own failover-member"
              + " address.");

  private FailoverOptions() {}
}
