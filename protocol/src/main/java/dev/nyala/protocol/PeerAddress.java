package dev.nyala.protocol;

import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A P2P address with its suffixes: {@code host:port[:blk|:trx][:rate]}.
 *
 * @param syncBytesPerSecond the cap on serving a peer's sync; 0 for none
 */
public record PeerAddress(Endpoint endpoint, Traffic traffic, long syncBytesPerSecond) {
  private static final Pattern FORM =
      Pattern.compile(
          "(.+?:\\d{1,5})(?::(blk|trx))?(?::(\\d{1,15}(?:\\.\\d{1,9})?) ?(?:([KMGT]?)(i?)B/s)?)?");

  /** What a link carries. */
  public enum Traffic {
    ALL(""),
    BLOCKS(":blk"),
    TRANSACTIONS(":trx");

    private final String suffix;

    Traffic(String suffix) {
      this.suffix = suffix;
    }

    public String suffix() {
      return suffix;
    }
  }

  public static Optional<PeerAddress> parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      return Optional.empty();
    }
    Traffic traffic =
        parts.group(2) == null
            ? Traffic.ALL
            : parts.group(2).equals("blk") ? Traffic.BLOCKS : Traffic.TRANSACTIONS;
    String prefix = Objects.requireNonNullElse(parts.group(4), "");
    double unit =
        Math.pow(
            "i".equals(parts.group(5)) ? 1024 : 1000,
            prefix.isEmpty() ? 0 : "KMGT".indexOf(prefix) + 1);
    long rate = parts.group(3) == null ? 0 : (long) (Double.parseDouble(parts.group(3)) * unit);
    return Endpoint.parse(parts.group(1)).map(endpoint -> new PeerAddress(endpoint, traffic, rate));
  }

  @Override
  public String toString() {
    return endpoint + traffic.suffix();
  }
}
