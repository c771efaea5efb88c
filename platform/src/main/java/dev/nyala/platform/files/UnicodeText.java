package dev.nyala.platform.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Text as editors on any system save it. */
public final class UnicodeText {
  private UnicodeText() {}

  /** UTF-8, or UTF-16 where a byte order mark says so. The mark is dropped. */
  public static String decode(byte[] content) {
    return withoutMark(new String(content, charsetOf(content)));
  }

  /** For text that is stored or signed, where a letter that is replaced would be a wrong result. */
  public static String decodeStrictly(byte[] content) throws CharacterCodingException {
    return withoutMark(charsetOf(content).newDecoder().decode(ByteBuffer.wrap(content)).toString());
  }

  private static Charset charsetOf(byte[] content) {
    int mark = content.length < 2 ? 0 : (content[0] & 0xff) << 8 | (content[1] & 0xff);
    return mark == 0xfffe || mark == 0xfeff ? StandardCharsets.UTF_16 : UTF_8;
  }

  private static String withoutMark(String text) {
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }
}
