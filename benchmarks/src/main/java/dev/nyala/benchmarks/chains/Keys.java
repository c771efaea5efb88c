package dev.nyala.benchmarks.chains;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.hash.HashAlgorithm;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The keys of the benchmarks' accounts and finalizers. Anyone can derive them. */
public final class Keys {
  private static final String BLS_PREFIX = "PVT_BLS_";
  private static final int BLS_SECRET_BYTES = 32;

  private static final Map<Name, PublicKey> PUBLIC_KEYS = new ConcurrentHashMap<>();

  private Keys() {}

  static PublicKey publicOf(Name account) {
    return PUBLIC_KEYS.computeIfAbsent(account, _ -> of(account).publicKey());
  }

  public static PrivateKey of(Name account) {
    return PrivateKey.of(
        KeyType.K1, seed(account.equals(SystemNames.EOSIO) ? "nathan" : account.toString()));
  }

  public static BlsPrivateKey ofFinalizer(int number) {
    return BlsPrivateKey.fromSeed(seed("finalizer " + number).toArray());
  }

  /** The sum of the first finalizers' keys, whose one signature is the aggregate of theirs. */
  static BlsPrivateKey ofFinalizers(int count) {
    BigInteger sum = BigInteger.ZERO;
    for (int i = 0; i < count; i++) {
      byte[] written =
          Base64.getUrlDecoder().decode(ofFinalizer(i).reveal().substring(BLS_PREFIX.length()));
      sum = sum.add(new BigInteger(1, reversed(Arrays.copyOf(written, BLS_SECRET_BYTES))));
    }
    byte[] secret =
        Arrays.copyOf(reversed(sum.mod(BlsPrivateKey.ORDER).toByteArray()), BLS_SECRET_BYTES);
    byte[] checksum = Arrays.copyOf(HashAlgorithm.RIPEMD160.hash(secret), Integer.BYTES);
    return BlsPrivateKey.parse(
        BLS_PREFIX
            + Base64.getUrlEncoder()
                .encodeToString(new ByteWriter().writeRaw(secret).writeRaw(checksum).toArray()));
  }

  private static Digest seed(String text) {
    return Digest.of(text.getBytes(UTF_8));
  }

  private static byte[] reversed(byte[] bytes) {
    return org.bouncycastle.util.Arrays.reverse(bytes);
  }
}
