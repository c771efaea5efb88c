package dev.nyala.testing.scripted;

import static dev.nyala.protocol.Refusals.assertRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.RSAPrivateKeySpec;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code verify_rsa_sha256_sig}, as a contract sees it. */
@ExtendWith(QuietLogs.class)
class WaxTest {
  private static final Name ORACLE = Name.of("oracle");
  private static final String MESSAGE = "a seed\0with a NUL";
  private static final String EXPONENT = "10001";
  private static final BigInteger P = BigInteger.probablePrime(511, new Random(1));
  private static final BigInteger Q = BigInteger.probablePrime(511, new Random(2));
  private static final BigInteger N = P.multiply(Q);
  private static final String MODULUS = hex(N);
  private static final String SIGNATURE = signedByTheJdk();

  private final ScriptedChain chain = new ScriptedChain(ChainDialect.WAX, List.of(), _ -> {});

  @BeforeEach
  void deploy() {
    chain.push(Actions.newAccount(ORACLE));
    chain.push(RsaContract.deploy(ORACLE));
  }

  static Stream<Arguments> calls() {
    String beyond = hex(new BigInteger(SIGNATURE, 16).add(N));
    String upper = SIGNATURE.toUpperCase(Locale.ROOT);
    // With an exponent of one, the padded hash is its own signature under any larger modulus.
    String small = "2" + "0".repeat(120) + "\0zz";
    return Stream.of(
        argumentSet("a signature", true, MESSAGE, SIGNATURE, EXPONENT, MODULUS),
        argumentSet("upper case", true, MESSAGE, upper, EXPONENT, MODULUS),
        argumentSet("a signature above the modulus", true, MESSAGE, beyond, EXPONENT, MODULUS),
        argumentSet("leading zeros", true, MESSAGE, SIGNATURE, "000" + EXPONENT, MODULUS),
        argumentSet("junk after a NUL", true, MESSAGE, SIGNATURE, EXPONENT + "\0z", MODULUS),
        argumentSet("the shortest key", true, MESSAGE, padded(62), "1", "fe".repeat(62)),
        argumentSet("a modulus cut by a NUL", true, MESSAGE, padded(62), "1", small),
        argumentSet("a key that is too short", false, MESSAGE, padded(61), "1", "fe".repeat(61)),
        argumentSet("a modulus that is the hash", false, MESSAGE, padded(62), "1", padded(62)),
        argumentSet("another message", false, "a seed", SIGNATURE, EXPONENT, MODULUS),
        argumentSet("another exponent", false, MESSAGE, SIGNATURE, "3", MODULUS),
        argumentSet("an exponent of zero", false, MESSAGE, SIGNATURE, "\0", MODULUS),
        argumentSet("a modulus of zero", false, MESSAGE, SIGNATURE, EXPONENT, "0".repeat(256)),
        argumentSet("longer padding", false, MESSAGE, "00" + SIGNATURE, EXPONENT, "00" + MODULUS),
        argumentSet("unequal lengths", false, MESSAGE, "00" + SIGNATURE, EXPONENT, MODULUS),
        argumentSet("odd lengths", false, MESSAGE, "0" + SIGNATURE, EXPONENT, "0" + MODULUS),
        argumentSet("a prefix", false, MESSAGE, SIGNATURE, "0x" + EXPONENT, MODULUS),
        argumentSet("a sign", false, MESSAGE, SIGNATURE, "+" + EXPONENT, MODULUS),
        argumentSet("a space", false, MESSAGE, SIGNATURE, EXPONENT + " ", MODULUS),
        argumentSet("a high byte", false, MESSAGE, SIGNATURE, EXPONENT + "\u00b1", MODULUS),
        argumentSet("no message", false, "", padded("", 62), "1", "fe".repeat(62)),
        argumentSet("no exponent", false, MESSAGE, SIGNATURE, "", MODULUS),
        argumentSet("no key", false, MESSAGE, "", EXPONENT, ""));
  }

  @ParameterizedTest
  @MethodSource("calls")
  void itAnswersAsOnWax(boolean answer, String message, String signature, String e, String n) {
    chain.push(RsaContract.expect(ORACLE, answer, message, signature, e, n));
    assertRefused(
        ErrorCode.EOSIO_ASSERT_MESSAGE,
        () -> chain.push(RsaContract.expect(ORACLE, !answer, message, signature, e, n)));
  }

  @Test
  void aContextFreeActionMayCallIt() {
    Action call = RsaContract.expect(ORACLE, true, MESSAGE, SIGNATURE, EXPONENT, MODULUS);
    var free = new Action(call.account(), call.name(), List.of(), call.data());
    TimePointSec soon = TimePointSec.of(chain.head().timestamp().toTimePoint()).plusSeconds(60);
    var transaction =
        new Transaction(soon, 0, 0, 0, 0, 0, List.of(free), List.of(call), List.of())
            .withReference(soon, chain.head().id());
    Digest chainId = chain.chain().chainId();
    var packed = PackedTransaction.sign(transaction, chainId, List.of(TestKeys.of(ORACLE)));
    assertThat(
            chain
                .pending()
                .pending()
                .push(packed, packed.recoverKeys(chainId), CpuBudget.billed(100))
                .error())
        .isNull();
  }

  @Test
  void aProducerKeepsAModulusOfZeroOutOfItsBlocks() {
    chain.pending().pending().setPolicy(ProducerPolicy.DEFAULT);
    Action call = RsaContract.expect(ORACLE, false, MESSAGE, SIGNATURE, "3", "0".repeat(256));
    assertRefused(ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION, () -> chain.push(call));
  }

  @Test
  void aStockChainRefusesTheImport() {
    var stock = new ScriptedChain(List.of(), _ -> {});
    stock.push(Actions.newAccount(ORACLE));
    assertRefused(ErrorCode.WASM_SERIALIZATION_ERROR, () -> stock.push(RsaContract.deploy(ORACLE)));
  }

  private static String padded(int size) {
    return padded(MESSAGE, size);
  }

  private static String padded(String message, int size) {
    return "0001"
        + "ff".repeat(size - 54)
        + "003031300d060960864801650304020105000420"
        + Digest.of(message.getBytes(ISO_8859_1));
  }

  private static String hex(BigInteger number) {
    return "%0256x".formatted(number);
  }

  private static String signedByTheJdk() {
    BigInteger order = P.subtract(BigInteger.ONE).multiply(Q.subtract(BigInteger.ONE));
    var key = new RSAPrivateKeySpec(N, new BigInteger(EXPONENT, 16).modInverse(order));
    try {
      Signature signer = Signature.getInstance("SHA256withRSA");
      signer.initSign(KeyFactory.getInstance("RSA").generatePrivate(key));
      signer.update(MESSAGE.getBytes(ISO_8859_1));
      return HexFormat.of().formatHex(signer.sign());
    } catch (GeneralSecurityException cause) {
      throw new IllegalStateException(cause);
    }
  }
}
