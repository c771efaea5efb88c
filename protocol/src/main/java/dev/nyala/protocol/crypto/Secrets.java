package dev.nyala.protocol.crypto;

import java.util.regex.Pattern;

/** Keeps secrets out of messages that quote what a user gave, perhaps in the wrong place. */
public final class Secrets {
  public static final String HIDDEN = "<hidden>";

  /** The lengths are loose, since a key with a typing mistake still gives the key away. */
  private static final Pattern SECRET =
      Pattern.compile("\\b(?:(?:PW)?5[HJK]|[KL])[0-9A-Za-z]{40,60}\\b|PVT_[\\w-]{20,}");

  private Secrets() {}

  /** Hides what has the form of a private key, or of a password that keosd made. */
  public static String hiddenIn(String text) {
    return SECRET.matcher(text).replaceAll(HIDDEN);
  }
}
