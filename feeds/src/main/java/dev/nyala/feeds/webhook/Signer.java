package dev.nyala.feeds.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Bytes;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Signs messages as the Standard Webhooks specification says, so that its libraries can verify
 * them.
 */
public final class Signer {
  private static final String PREFIX = "whsec_";
  private static final String ALGORITHM = "HmacSHA256";
  private static final int MIN_SECRET_BYTES = 24;

  private final List<SecretKeySpec> keys;

  /**
   * Takes secrets apart by white space. With two, receivers can move from one to the other.
   *
   * @throws IllegalArgumentException whose message does not repeat them
   */
  public Signer(String secrets) {
    keys = Stream.of(secrets.strip().split("\\s+", -1)).map(Signer::key).toList();
  }

  private static SecretKeySpec key(String secret) {
    byte[] bytes;
    try {
      bytes =
          Base64.getDecoder()
              .decode(secret.substring(secret.startsWith(PREFIX) ? PREFIX.length() : 0));
    } catch (IllegalArgumentException _) {
      bytes = new byte[0];
    }
    if (bytes.length < MIN_SECRET_BYTES) {
      throw new IllegalArgumentException(
          "each line must be %d random bytes or more in Base64, such as from openssl rand -base64 32"
              .formatted(MIN_SECRET_BYTES));
    }
    return new SecretKeySpec(bytes, ALGORITHM);
  }

  /** The value of the header {@code webhook-signature}. */
  String sign(String id, long epochSeconds, Bytes body) {
    byte[] prefix = (id + "." + epochSeconds + ".").getBytes(UTF_8);
    var signatures = new StringJoiner(" ");
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      for (SecretKeySpec key : keys) {
        mac.init(key);
        mac.update(prefix);
        signatures.add("v1," + Base64.getEncoder().encodeToString(mac.doFinal(body.unsafeArray())));
      }
    } catch (GeneralSecurityException impossible) {
      throw new IllegalStateException("Every Java runtime has " + ALGORITHM, impossible);
    }
    return signatures.toString();
  }
}
