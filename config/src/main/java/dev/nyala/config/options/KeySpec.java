package dev.nyala.config.options;

import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Optional;
import java.util.regex.MatchResult;

/** A {@code signature-provider}: a key, and where its private half is. */
public sealed interface KeySpec {
  ValueType<KeySpec> TYPE =
      ValueType.matching(
          "PUBLIC=KEY:PRIVATE with keys that belong together, PUBLIC=KEOSD:URL, or PUBLIC="
              + TokenUri.FORM,
          "\\s*([^=\\s]+)\\s*=\\s*(KEY|KEOSD|(?i:pkcs11)):(\\S+)\\s*",
          KeySpec::of);

  /** A key for blocks and peers. */
  record Local(PrivateKey key) implements KeySpec {}

  /** A key for votes. */
  record Finalizer(BlsPrivateKey key) implements KeySpec {}

  /** A key that keosd signs with. */
  record Wallet(PublicKey key, String url) implements KeySpec {}

  /** A key that a PKCS#11 token signs with. */
  record Token(PublicKey key, TokenUri uri) implements KeySpec {}

  private static Optional<KeySpec> of(MatchResult parts) {
    String data = parts.group(3);
    if (parts.group(2).equalsIgnoreCase("pkcs11")) {
      return TokenUri.parse("pkcs11:" + data)
          .map(uri -> new Token(PublicKey.parse(parts.group(1)), uri));
    }
    if (parts.group(2).equals("KEOSD")) {
      return data.matches("(https?|unix)://.+")
          ? Optional.of(new Wallet(PublicKey.parse(parts.group(1)), data))
          : Optional.empty();
    }
    if (parts.group(1).startsWith("PUB_BLS_")) {
      return Optional.of(BlsPrivateKey.parse(data))
          .filter(key -> key.publicKey().equals(BlsPublicKey.parse(parts.group(1))))
          .map(Finalizer::new);
    }
    return Optional.of(PrivateKey.parse(data))
        .filter(key -> key.publicKey().equals(PublicKey.parse(parts.group(1))))
        .map(Local::new);
  }
}
