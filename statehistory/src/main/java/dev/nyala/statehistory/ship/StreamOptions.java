package dev.nyala.statehistory.ship;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a client asks for beyond nodeos's protocol, in the query of its URL. Other parameters are
 * ignored, since a proxy may have its own.
 *
 * @param behind how many blocks must follow one before it is sent, unless it is irreversible
 */
record StreamOptions(Filter filter, long behind) {
  static final int MAX_SELECTORS = 256;

  private static final String ANY = "*";

  /** Throws an {@link IllegalArgumentException} whose message is for the client. */
  static StreamOptions parse(String uri) {
    Map<String, List<String>> query = new QueryStringDecoder(uri).parameters();
    List<Filter.Selector> contracts =
        values(query, "contract").map(text -> new Filter.Selector(name(text), Name.EMPTY)).toList();
    var filter =
        new Filter(selectors(query, "action", contracts), selectors(query, "table", contracts));
    return new StreamOptions(
        filter, values(query, "behind").mapToLong(StreamOptions::blockCount).max().orElse(0));
  }

  /** The newest block that may be sent. */
  long newest(RecordedHead tip, boolean irreversibleOnly) {
    long irreversible = tip.irreversible().blockNum();
    return irreversibleOnly ? irreversible : Math.max(irreversible, tip.head().blockNum() - behind);
  }

  private static List<Filter.Selector> selectors(
      Map<String, List<String>> query, String parameter, List<Filter.Selector> contracts) {
    List<Filter.Selector> all =
        Stream.concat(
                contracts.stream(), values(query, parameter).map(text -> selector(parameter, text)))
            .toList();
    if (all.size() > MAX_SELECTORS) {
      throw new IllegalArgumentException(
          "Name at most " + MAX_SELECTORS + " contracts and " + parameter + "s.");
    }
    return all;
  }

  private static Stream<String> values(Map<String, List<String>> query, String parameter) {
    return query.getOrDefault(parameter, List.of()).stream()
        .flatMap(list -> Stream.of(list.split(",", -1)));
  }

  private static Filter.Selector selector(String parameter, String text) {
    String[] parts = text.split(":", -1);
    if (parts.length != 2) {
      throw new IllegalArgumentException(
          "Write %s=CONTRACT:NAME, with * for any, not '%s'.".formatted(parameter, text));
    }
    return new Filter.Selector(name(parts[0]), name(parts[1]));
  }

  private static Name name(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("A name is missing. Write * for any.");
    }
    try {
      return text.equals(ANY) ? Name.EMPTY : Name.of(text);
    } catch (ChainException invalid) {
      throw new IllegalArgumentException(
          "'%s' is not a name. Use up to 12 of a-z, 1-5 and the dot.".formatted(text), invalid);
    }
  }

  private static long blockCount(String text) {
    if (!text.matches("[0-9]{1,9}")) {
      throw new IllegalArgumentException(
          "Give behind as a number of blocks, not '%s'.".formatted(text));
    }
    return Long.parseLong(text);
  }
}
