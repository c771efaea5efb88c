package dev.nyala.testing.differential;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.wasm.kit.Dice;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;
import java.util.Locale;

/** An account with one type of key, whose signatures come in every form, valid or not. */
record LooseSigner(KeyType type) {
  private static final Bytes SITE = Bytes.ofUtf8("wallet.example");
  private static final BigInteger K1_ORDER =
      new BigInteger("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141", 16);
  private static final BigInteger R1_ORDER =
      new BigInteger("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551", 16);

  Name account() {
    return Name.of("user" + type.name().toLowerCase(Locale.ROOT));
  }

  PublicKey publicKey() {
    PublicKey key = secret().publicKey();
    return type == KeyType.WA
        ? new PublicKey.WebAuthn(key.point(), PublicKey.WebAuthn.PRESENCE_PRESENT, SITE)
        : key;
  }

  Signature sign(Digest digest, Dice dice) {
    if (type != KeyType.WA) {
      Bytes compact = compact(digest, dice);
      return type == KeyType.K1 ? new Signature.K1(compact) : new Signature.R1(compact);
    }
    Base64.Encoder base64 = Base64.getUrlEncoder();
    String challenge =
        (dice.percent(80) ? base64.withoutPadding() : base64).encodeToString(digest.toArray());
    Bytes client =
        Bytes.ofUtf8(
            "{\"type\":\"webauthn.get\",\"challenge\":\"%s\",\"origin\":\"https://wallet.example%s\"%s"
                .formatted(
                    challenge,
                    dice.pick(List.of("", "", ":8443", ":")),
                    dice.pick(
                        List.of("}", "}", "} ", ",\"more\":[{\"type\":1e3}]}", "}\0x", "}x"))));
    var data = new ByteWriter().writeDigest(Digest.of(SITE));
    data.writeUint8(dice.pick(List.of(1, 1, 0x41, 0xfb))).writeRaw(dice.bytes(4 + dice.below(200)));
    Bytes authData = data.toBytes();
    return new Signature.WebAuthn(
        compact(data.writeDigest(Digest.of(client)).digest(), dice), authData, client);
  }

  private Bytes compact(Digest digest, Dice dice) {
    byte[] compact = secret().sign(digest).compact().toArray();
    switch (dice.below(20)) {
      case 0, 1, 2, 3 ->
          compact[0] = (byte) (compact[0] - 4); // As for a key that is not compressed.
      case 4 -> compact[0] = (byte) (25 + dice.below(12));
      case 5 -> {
        BigInteger order = type == KeyType.K1 ? K1_ORDER : R1_ORDER;
        BigInteger mirrored = order.subtract(new BigInteger(1, compact, 33, 32));
        Bytes.fromHex("%064x".formatted(mirrored)).copyTo(0, compact, 33, 32);
        compact[0] = (byte) (31 + ((compact[0] - 31) ^ 1));
      }
      default -> {}
    }
    return Bytes.wrap(compact);
  }

  private PrivateKey secret() {
    return PrivateKey.of(
        type == KeyType.K1 ? KeyType.K1 : KeyType.R1, Digest.of(Bytes.ofUtf8(type.name())));
  }
}
