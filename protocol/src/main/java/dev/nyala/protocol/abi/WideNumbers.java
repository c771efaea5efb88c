package dev.nyala.protocol.abi;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.json.Json;
import java.math.BigInteger;
import java.util.regex.Pattern;

/** Numbers beyond 64 bits, which JSON holds as decimal or {@code 0x} text. */
public final class WideNumbers {
  private static final Pattern HEX = Pattern.compile("0[xX][0-9a-fA-F]{1,64}");

  private WideNumbers() {}

  public static BigInteger read(Json json, int bits, boolean signed) {
    boolean isHex = json.isString() && HEX.matcher(json.string()).matches();
    BigInteger number = isHex ? new BigInteger(json.string().substring(2), 16) : json.whole();
    if (signed ? number.bitLength() >= bits : number.signum() < 0 || number.bitLength() > bits) {
      throw ErrorCode.OUT_OF_RANGE.because(json + " does not fit " + bits + " bits");
    }
    return number;
  }

  public static UInt128 read128(Json json, boolean signed) {
    BigInteger number = read(json, 128, signed);
    return new UInt128(number.shiftRight(Long.SIZE).longValue(), number.longValue());
  }
}
