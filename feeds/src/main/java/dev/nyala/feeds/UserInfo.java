package dev.nyala.feeds;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Optional;
import java.util.stream.Stream;

/** The part of a URL before its {@code @}, decoded. */
public record UserInfo(String user, Optional<String> password) {
  /** Throws {@link IllegalArgumentException} for a broken escape. */
  public static UserInfo parse(String raw) {
    String[] parts = raw.split(":", 2);
    return new UserInfo(
        decode(parts[0]), Stream.of(parts).skip(1).map(UserInfo::decode).findFirst());
  }

  /**
   * Decodes any part of a URL. Unlike in a form, a plus is a plus. The error does not repeat the
   * text.
   */
  public static String decode(String raw) {
    try {
      return URLDecoder.decode(raw.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException _) {
      throw new IllegalArgumentException("a percent sign in it must be written as %25");
    }
  }

  @Override
  public String toString() {
    return user;
  }
}
