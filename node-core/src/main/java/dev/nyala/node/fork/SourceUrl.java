package dev.nyala.node.fork;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A source's URL. Providers put an API key in its login, its path or its query. */
public record SourceUrl(String text) {
  /** A shorter part is no key, and would be found in any message. */
  private static final int SHORTEST_SECRET = 6;

  /** The host and port alone. */
  @Override
  public String toString() {
    if (text.startsWith("unix:")) {
      return text;
    }
    // An '@' after the host may as well end a password that has a '/', so neither side is safe.
    return afterHost().contains("@") ? "at that URL" : authority().replaceFirst("^.*@", "");
  }

  /**
   * Takes the URL's secrets out of a source's words: a gateway's refusal may repeat any of them.
   */
  String hideIn(String words) {
    String hidden = words;
    for (String secret : secrets()) {
      hidden = hidden.replace(secret, "...");
    }
    return hidden;
  }

  /** The longest come first, so that no shorter one leaves a rest of them. */
  private List<String> secrets() {
    String login = authority().replaceFirst("[^@]*$", "");
    return Stream.of((login + afterHost()).split("[:@/?&=#]", -1))
        .flatMap(part -> Stream.of(part, decoded(part), decoded(part.replace("+", "%2B"))))
        .filter(part -> part.length() >= SHORTEST_SECRET)
        .sorted(Comparator.comparingInt(String::length).reversed())
        .toList();
  }

  private static String decoded(String part) {
    try {
      return URLDecoder.decode(part, UTF_8);
    } catch (IllegalArgumentException _) {
      return part;
    }
  }

  private String authority() {
    return withoutScheme().replaceFirst("(?s)[/?#].*", "");
  }

  private String afterHost() {
    return withoutScheme().substring(authority().length());
  }

  private String withoutScheme() {
    return text.replaceFirst("^[a-zA-Z]+://", "");
  }
}
