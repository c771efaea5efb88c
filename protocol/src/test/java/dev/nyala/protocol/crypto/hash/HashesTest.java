package dev.nyala.protocol.crypto.hash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class HashesTest {
  private static final byte[] ABC = Bytes.ofUtf8("abc").toArray();

  /** BLAKE2b's state before the first block of an unkeyed 64-byte hash. */
  private static final byte[] STATE =
      Bytes.fromHex(
              "48c9bdf267e6096a3ba7ca8485ae67bb2bf894fe72f36e3cf1361d5f3af54fa5"
                  + "d182e6ad7f520e511f6c3e2b8c68059b6bbd41fbabd9831f79217e1319cde05b")
          .toArray();

  @ParameterizedTest
  @CsvSource({
    "SHA1,a9993e364706816aba3e25717850c26c9cd0d89d",
    "SHA256,ba7816bf8f01cfea414140de5dae2223b00361a3",
    "SHA512,ddaf35a193617abacc417349ae20413112e6fa4e",
    "SHA3_256,3a985da74fe225b2045c172d6bd390bd855f086e",
    "KECCAK256,4e03657aea45a94fc7d47ba826c8d667c0d1e6e3",
    "RIPEMD160,8eb208f7e05d987a9b044a8e98c6b087f15a0bfc"
  })
  void theHashOfAbcStartsAsPublished(HashAlgorithm algorithm, String start) {
    assertThat(Bytes.wrap(algorithm.hash(ABC)).toHex()).startsWith(start);
  }

  @ParameterizedTest
  @EnumSource
  void hashingInPartsChangesNothing(HashAlgorithm algorithm) {
    var data = new byte[100_000];
    new Random(1).nextBytes(data);
    MessageDigest engine = algorithm.newEngine();
    engine.update(data, 0, 5);
    engine.update(data, 5, data.length - 5);
    assertThat(engine.digest()).isEqualTo(algorithm.hash(data));
  }

  /** Vectors 4 to 7 of EIP-152; the second is BLAKE2b-512 of "abc". */
  @ParameterizedTest
  @CsvSource({
    "0,true,08c9bcf367e6096a3ba7ca8485ae67bb2bf894fe72f36e3cf1361d5f3af54fa5"
        + "d282e6ad7f520e511f6c3e2b8c68059b9442be0454267ce079217e1319cde05b",
    "12,true,ba80a53f981c4d0d6a2797b69f12f6e94c212f14685ac4b74b12bb6fdbffa2d1"
        + "7d87c5392aab792dc252d5de4533cc9518d38aa8dbf1925ab92386edd4009923",
    "12,false,75ab69d3190a562c51aef8d88f1c2775876944407270c42c9844252c26d28752"
        + "98743e7f6d5ea2f2d3e8d226039cd31b4e426ac4f2d3d666a610c2116fde4735",
    "1,true,b63a380cb2897d521994a85234ee2c181b5f844d2c624c002677e9703449d2fb"
        + "a551b3a8333bcdf5f2f7e08993d53923de3d64fcc68c034e717b9293fed7a421"
  })
  void blake2CompressesAsPublished(int rounds, boolean last, String expected) {
    byte[] counter = {3, 0, 0, 0, 0, 0, 0, 0};
    assertThat(
            Blake2.compress(
                rounds, STATE, Arrays.copyOf(ABC, 128), counter, new byte[8], last, () -> {}))
        .isEqualTo(Bytes.fromHex(expected).toArray());
  }

  @Test
  void blake2HasNoResultForABlockOfAnotherSize() {
    assertThat(Blake2.compress(1, STATE, ABC, new byte[8], new byte[8], true, () -> {})).isNull();
  }
}
