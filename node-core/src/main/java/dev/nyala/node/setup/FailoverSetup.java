package dev.nyala.node.setup;

import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.options.FailoverOptions;
import dev.nyala.failover.link.GroupSettings;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Endpoint;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What the options say about a fail-over group. */
final class FailoverSetup {
  private static final int MIN_SECRET_LENGTH = 32;

  private FailoverSetup() {}

  /** Throws {@link ConfigException} if the options describe no sound group. */
  static GroupSettings of(Settings settings) {
    var members = new TreeMap<String, Endpoint>();
    for (Map.Entry<String, Endpoint> member : settings.get(FailoverOptions.MEMBER)) {
      Endpoint earlier = members.put(member.getKey(), member.getValue());
      if (earlier != null && !earlier.equals(member.getValue())) {
        throw new ConfigException(
            "failover-member gives " + member.getKey() + " two addresses. Remove one.");
      }
    }
    if (members.size() < 2 || members.size() > 3) {
      throw new ConfigException(
          "A fail-over group has two or three members, and failover-member names "
              + members.size()
              + ". List them all, this node too.");
    }
    if (Set.copyOf(members.values()).size() < members.size()) {
      throw new ConfigException("Two failover-member have one address. Give each its own.");
    }
    String self = settings.get(FailoverOptions.OWN_NAME).orElse("");
    Endpoint own = members.get(self);
    if (own == null) {
      throw new ConfigException(
          "Set failover-name to the member that this node is: one of " + members.keySet() + ".");
    }
    return new GroupSettings(
        self, members, settings.get(FailoverOptions.LISTEN_ENDPOINT).orElse(own), secret(settings));
  }

  private static Bytes secret(Settings settings) {
    String remedy = " Make one with `openssl rand -hex 32`, and copy it to every member.";
    Path file =
        settings
            .get(FailoverOptions.SECRET_FILE)
            .map(settings.configDir()::resolve)
            .orElseThrow(
                () ->
                    new ConfigException(
                        "A fail-over group needs a failover-secret-file." + remedy));
    String secret = SecretFiles.read(file);
    if (secret.length() < MIN_SECRET_LENGTH) {
      throw new ConfigException(
          file + " has fewer than 32 characters, too few for a secret." + remedy);
    }
    return Bytes.ofUtf8(secret);
  }
}
