package dev.nyala.platform.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;

/** Text as editors on any system save it. */
public final class UnicodeText {
  private UnicodeText() {}

  /** UTF-8, or UTF-16 where a byte order mark says so. The mark is dropped. */
  public static String decode(byte[] content) {
    int mark = content.length < 2 ? 0 : (content[0] & 0xff) << 8 | (content[1] & 0xff);
    String text =
        new String(content, mark == 0xfffe || mark == 0xfeff ? StandardCharsets.UTF_16 : UTF_8);
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }
}
