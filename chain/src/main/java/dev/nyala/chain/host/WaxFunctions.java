package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.protocol.crypto.RsaSha256;
import dev.nyala.protocol.crypto.hash.HashAlgorithm;
import java.math.BigInteger;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** What WAX's build of nodeos adds. */
public final class WaxFunctions {
  private WaxFunctions() {}

  /**
   * All but the message are hex text. Arguments that make no sense give false, and a line on the
   * console that is WAX's to the letter.
   */
  @HostFunction(name = "verify_rsa_sha256_sig", access = ANY, dialect = ChainDialect.WAX)
  public static boolean verifyRsa(
      ActionContext context,
      MemorySpan message,
      MemorySpan signature,
      MemorySpan exponent,
      MemorySpan modulus) {
    if (message.length() == 0
        || signature.length() == 0
        || exponent.length() == 0
        || modulus.length() != signature.length()
        || modulus.length() % 2 != 0) {
      return complain(context, "At least 1 param has an invalid length");
    }
    int size = modulus.length() / 2;
    if (size < RsaSha256.MIN_SIZE) {
      return complain(context, "Intended encoding message lenght too short");
    }
    BigInteger s = number(signature);
    BigInteger e = number(exponent);
    BigInteger n = number(modulus);
    if (s == null || e == null || n == null) {
      return complain(context, "Unexpected content found while parsing character string.");
    }
    context.policy().checkRsaModulus(n.bitLength());
    byte[] hash = HashFunctions.hash(context, HashAlgorithm.SHA256, message);
    return RsaSha256.verify(hash, size, s, e, n, context::checkDeadline);
  }

  /** Hex digits up to the first NUL, where none at all make zero. Null if one is no digit. */
  private static @Nullable BigInteger number(MemorySpan text) {
    byte[] digits = text.toArray();
    int count = 0;
    for (; count < digits.length && digits[count] != 0; count++) {
      if (!HexFormat.isHexDigit(digits[count])) {
        return null;
      }
    }
    // BigInteger's own parser takes time with the square of the length.
    var magnitude = new byte[Math.ceilDiv(count, 2)];
    for (int i = 0; i < count; i++) {
      int at = (i + count % 2) / 2;
      magnitude[at] = (byte) ((magnitude[at] << 4) | HexFormat.fromHexDigit(digits[i]));
    }
    return new BigInteger(1, magnitude);
  }

  private static boolean complain(ActionContext context, String problem) {
    context.console().print("[ERROR] verify_rsa_sha256_sig: " + problem + "\n");
    return false;
  }
}
