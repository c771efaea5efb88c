package dev.nyala.protocol.crypto;

import java.util.regex.Pattern;

/** Keeps secrets out of messages that quote what a user gave, perhaps in the wrong place. */
public final class Secrets {
  public static final String HIDDEN = "<hidden>";

  /** Its length is loose, since a key with a typing mistake still gives the key away. */
  private static final String WHOLE_WORD = "\\b(?:(?:PW)?5[HJK]|[KL])[0-9A-Za-z]{40,60}\\b";

  private static final String WITHIN_A_WORD = "5[HJK][0-9A-Za-z]{49}|PVT_[\\w-]{20,}";

  /** A signature is matched only to be kept, since a part of one may look like a key. */
  private static final Pattern SECRET =
      Pattern.compile("\\b(SIG_(?:K1|R1|WA)_[0-9A-Za-z]+)|" + WHOLE_WORD + "|" + WITHIN_A_WORD);

  private Secrets() {}

  /** Hides what has the form of a private key, or of a password that keosd made. */
  public static String hiddenIn(String text) {
    return SECRET.matcher(text).replaceAll(found -> found.group(1) == null ? HIDDEN : "$1");
  }
}
