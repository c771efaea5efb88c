package dev.nyala.protocol.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import java.math.BigInteger;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModularPowerTest {
  private static final String PRIME_BUT_LAST_BYTE =
      "fffffffffffffffffffffffffffffffffffffffffffffffffffffffefffffc";

  /** The first is the example of EIP-198. */
  @ParameterizedTest
  @CsvSource({
    "03,"
        + (PRIME_BUT_LAST_BYTE + "2e,")
        + (PRIME_BUT_LAST_BYTE + "2f,")
        + "0000000000000000000000000000000000000000000000000000000000000001",
    "'','',07,01",
    "05,'',01,00",
    "'',02,07,00",
    "05,03,0000,0000",
    "ff,02,000100,000001",
    "02,07,ff,80"
  })
  void theResultIsAsLongAsTheModulus(String base, String exponent, String modulus, String power) {
    assertThat(ModularPower.compute(bytes(base), bytes(exponent), bytes(modulus), () -> {}))
        .isEqualTo(bytes(power));
  }

  @Test
  void anEmptyModulusHasNoResult() {
    assertThat(ModularPower.compute(bytes("02"), bytes("02"), bytes(""), () -> {})).isNull();
  }

  @Test
  void aLongExponentIsWorkedOffBetweenLooksAtTheDeadline() {
    var exponent = new byte[70_000];
    new Random(1).nextBytes(exponent);
    byte[] modulus = bytes(PRIME_BUT_LAST_BYTE + "2f");
    var looks = new AtomicInteger();
    byte[] power = ModularPower.compute(bytes("03"), exponent, modulus, looks::incrementAndGet);
    assertThat(new BigInteger(1, power))
        .isEqualTo(
            BigInteger.valueOf(3).modPow(new BigInteger(1, exponent), new BigInteger(1, modulus)));
    assertThat(looks).hasValue(2);
  }

  @Test
  void aVeryLongModulusIsWorkedOffOneBitOfTheExponentAtATime() {
    BigInteger modulus = new BigInteger(70_000, new Random(1)).setBit(69_999);
    BigInteger base = new BigInteger(70_000, new Random(2));
    var looks = new AtomicInteger();
    assertThat(ModularPower.compute(base, bytes("0005"), modulus, looks::incrementAndGet))
        .isEqualTo(base.pow(5).mod(modulus));
    assertThat(looks).hasValue(4);
  }

  @Test
  void aVeryLongBaseIsReducedOnlyAfterALookAtTheDeadline() {
    BigInteger base = BigInteger.ONE.shiftLeft(70_000);
    var looks = new AtomicInteger();

    assertThat(ModularPower.compute(base, bytes("01"), BigInteger.TEN, looks::incrementAndGet))
        .isEqualTo(6);
    assertThat(looks).hasValue(1);
  }

  private static byte[] bytes(String hex) {
    return Bytes.fromHex(hex).toArray();
  }
}
