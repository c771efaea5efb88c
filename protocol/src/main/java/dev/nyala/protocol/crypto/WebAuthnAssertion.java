package dev.nyala.protocol.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.PublicKey.WebAuthn;
import java.util.Arrays;

/** Checks a WebAuthn signature and recovers its key. The order of the checks decides the error. */
final class WebAuthnAssertion {
  private static final String SCHEME = "https://";
  private static final int HASH_SIZE = 32;
  // Authenticator data: the relying party's hash, a byte of flags, a four-byte counter.
  private static final int FLAGS_OFFSET = HASH_SIZE;
  private static final int AUTH_DATA_MIN = 37;
  private static final int FLAG_PRESENT = 0x01;
  private static final int FLAG_VERIFIED = 0x04;

  private WebAuthnAssertion() {}

  static PublicKey recover(Signature.WebAuthn signature, Digest digest) {
    byte[] json = signature.clientJson().toArray();
    ClientData client = ClientDataParser.parse(json);
    require(client.type().equals("webauthn.get"), "its type must be webauthn.get");
    checkChallenge(client.challenge(), digest);
    byte[] rpid = relyingParty(client.origin());

    byte[] authData = signature.authData().toArray();
    require(authData.length >= AUTH_DATA_MIN, "its authenticator data is shorter than 37 bytes");
    require(
        Arrays.equals(authData, 0, HASH_SIZE, Digest.of(rpid).toArray(), 0, HASH_SIZE),
        "its authenticator data is for another relying party than its origin");

    byte[] signed = Arrays.copyOf(authData, authData.length + HASH_SIZE);
    System.arraycopy(Digest.of(json).toArray(), 0, signed, authData.length, HASH_SIZE);
    byte[] point = P256.recoverWebAuthn(signature.compact().toArray(), Digest.of(signed).toArray());
    return new WebAuthn(Bytes.wrap(point), presence(authData[FLAGS_OFFSET]), Bytes.wrap(rpid));
  }

  private static void checkChallenge(String encoded, Digest digest) {
    byte[] challenge = Base64Url.decode(encoded);
    if (challenge.length != HASH_SIZE) {
      throw ErrorCode.UNSPECIFIED.because(
          "a WebAuthn challenge is a digest of 32 bytes, not " + challenge.length);
    }
    require(Arrays.equals(challenge, digest.toArray()), "its challenge is not the signed digest");
  }

  /** Returns what lies between the scheme and the last colon, if there is one. */
  private static byte[] relyingParty(String origin) {
    require(origin.startsWith(SCHEME), "its origin must start with https://");
    String authority = origin.substring(SCHEME.length());
    int port = authority.lastIndexOf(':');
    return (port < 0 ? authority : authority.substring(0, port)).getBytes(ISO_8859_1);
  }

  private static int presence(byte flags) {
    if ((flags & FLAG_VERIFIED) != 0) {
      return WebAuthn.PRESENCE_VERIFIED;
    }
    return (flags & FLAG_PRESENT) != 0 ? WebAuthn.PRESENCE_PRESENT : WebAuthn.PRESENCE_NONE;
  }

  private static void require(boolean condition, String fault) {
    if (!condition) {
      throw ErrorCode.ASSERT.because("the WebAuthn signature is refused: " + fault);
    }
  }
}
