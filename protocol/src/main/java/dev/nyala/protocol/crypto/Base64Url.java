package dev.nyala.protocol.crypto;

import dev.nyala.protocol.ErrorCode;
import java.io.ByteArrayOutputStream;
import java.util.Base64;

/**
 * Base64url as nodeos has it. Its decoder is laxer than the JDK's, and decides whether a WebAuthn
 * signature is valid: padding may end any group of four, and a group that starts with it ends the
 * text.
 */
public final class Base64Url {
  private static final String ALPHABET =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

  private Base64Url() {}

  /** Encodes without padding. */
  public static String encode(byte[] data) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(data);
  }

  public static byte[] decode(String text) {
    var data = new ByteArrayOutputStream(text.length());
    for (int group = 0; hasDigit(text, group); group += 4) {
      if (group + 1 == text.length()) {
        throw ErrorCode.STD.because("the base64url text ends in the middle of a byte");
      }
      int bits = digit(text, group) << 6 | digit(text, group + 1);
      data.write(bits >> 4);
      for (int i = 2; i < 4 && hasDigit(text, group + i); i++) {
        bits = bits << 6 | digit(text, group + i);
        data.write(bits >> (6 - 2 * i));
      }
    }
    return data.toByteArray();
  }

  private static boolean hasDigit(String text, int index) {
    return index < text.length() && text.charAt(index) != '=';
  }

  private static int digit(String text, int index) {
    int digit = ALPHABET.indexOf(text.charAt(index));
    if (digit < 0) {
      throw ErrorCode.ASSERT.because("character " + (index + 1) + " is not base64url");
    }
    return digit;
  }
}
