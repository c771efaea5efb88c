package dev.nyala.feeds.postgres;

import dev.nyala.feeds.UserInfo;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.postgresql.PGProperty;

/**
 * A database's address, as psql takes it.
 *
 * @param hosts one or more, apart by commas, each with or without a port
 * @param database as it stands in the URL
 * @param properties the driver's, with the user and the password
 */
public record PostgresUrl(String hosts, String database, Map<String, String> properties) {
  private static final String HOST = "(?:[\\w.-]+|\\[[0-9A-Fa-f:.]+\\])(?::[0-9]{1,5})?";
  private static final Pattern FORM =
      Pattern.compile(
          "postgres(?:ql)?://(?:([^@/]*)@)?("
              + HOST
              + "(?:,"
              + HOST
              + ")*)/([\\w.%-]+)(?:\\?(.+))?");

  /** Throws {@link IllegalArgumentException}, whose message does not repeat the text. */
  public static PostgresUrl parse(String text) {
    Matcher url = FORM.matcher(text);
    if (!url.matches()) {
      throw new IllegalArgumentException(
          "it must have the form postgresql://USER@HOST:PORT/DATABASE, with other signs in a password escaped, such as @ as %40");
    }
    var properties = new HashMap<String, String>();
    if (url.group(1) != null) {
      UserInfo user = UserInfo.parse(url.group(1));
      properties.put("user", user.user());
      user.password().ifPresent(password -> properties.put("password", password));
    }
    if (url.group(4) != null) {
      for (String parameter : url.group(4).split("&", -1)) {
        String[] parts = parameter.split("=", 2);
        // The driver would pass over a misspelt sslmode in silence.
        if (parts.length < 2 || PGProperty.forName(parts[0]) == null) {
          throw new IllegalArgumentException(
              "each of its parameters must be NAME=VALUE, with a name that PostgreSQL's JDBC driver knows, such as sslmode");
        }
        properties.put(parts[0], UserInfo.decode(parts[1]));
      }
    }
    return new PostgresUrl(url.group(2), url.group(3), Map.copyOf(properties));
  }

  public PostgresUrl withPassword(String password) {
    var changed = new HashMap<>(properties);
    changed.put("password", password);
    return new PostgresUrl(hosts, database, Map.copyOf(changed));
  }

  /** Without the user and the parameters, and so without a secret. */
  @Override
  public String toString() {
    return "postgresql://" + hosts + "/" + database;
  }
}
