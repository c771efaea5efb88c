package dev.nyala.config.options;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * A key in a PKCS#11 token, named as in RFC 7512. The PIN itself is not taken, so that it is in no
 * command line, configuration or log.
 *
 * @param pinFile in the config folder, unless it is absolute
 */
public record TokenUri(String token, String object, String module, String pinFile) {
  public static final String FORM =
      "pkcs11:token=LABEL;object=LABEL?module-path=FILE&pin-source=FILE";

  private static final String SCHEME = "pkcs11:";
  private static final Set<String> NEEDED = Set.of("token", "object", "module-path", "pin-source");

  /** Tools print further attributes, such as the token's model, which are ignored. */
  public static Optional<TokenUri> parse(String text) {
    if (!text.toLowerCase(Locale.ROOT).startsWith(SCHEME)
        || text.matches(".*%(?!\\p{XDigit}{2}).*")) {
      return Optional.empty();
    }
    var attributes = new HashMap<String, String>();
    for (String pair : text.substring(SCHEME.length()).split("[;?&]", -1)) {
      String[] parts = pair.split("=", 2);
      if (parts.length == 2 && !parts[1].isEmpty()) {
        attributes.put(parts[0], URLDecoder.decode(parts[1].replace("+", "%2B"), UTF_8));
      }
    }
    if (!attributes.keySet().containsAll(NEEDED) || attributes.containsKey("pin-value")) {
      return Optional.empty();
    }
    return Optional.of(
        new TokenUri(
            requireNonNull(attributes.get("token")),
            requireNonNull(attributes.get("object")),
            requireNonNull(attributes.get("module-path")),
            requireNonNull(attributes.get("pin-source")).replaceFirst("^file:", "")));
  }
}
