package dev.nyala.benchmarks.chains;

import dev.nyala.protocol.codec.ByteWriter;
import java.math.BigInteger;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;

/** Ethereum's encoding of numbers, strings and lists. */
final class Rlp {
  private static final int SHORT_MAX = 55;

  private Rlp() {}

  static byte[] number(long value) {
    return number(BigInteger.valueOf(value));
  }

  static byte[] number(BigInteger value) {
    return string(value.signum() == 0 ? new byte[0] : BigIntegers.asUnsignedByteArray(value));
  }

  static byte[] string(byte[] bytes) {
    return bytes.length == 1 && bytes[0] >= 0 ? bytes : sized(0x80, bytes);
  }

  static byte[] list(byte[]... items) {
    return sized(0xc0, Arrays.concatenate(items));
  }

  private static byte[] sized(int kind, byte[] content) {
    var out = new ByteWriter();
    if (content.length <= SHORT_MAX) {
      out.writeUint8(kind + content.length);
    } else {
      byte[] length = BigIntegers.asUnsignedByteArray(BigInteger.valueOf(content.length));
      out.writeUint8(kind + SHORT_MAX + length.length).writeRaw(length);
    }
    return out.writeRaw(content).toArray();
  }
}
