package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.ModularPower;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Secp256k1;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.crypto.bn128.AltBn128;
import dev.nyala.protocol.crypto.hash.Blake2;
import org.jspecify.annotations.Nullable;

/** Key recovery, and the arithmetic of CRYPTO_PRIMITIVES. */
public final class CryptoFunctions {
  static final int SUCCESS = 0;
  static final int FAILURE = -1;

  private static final int BLAKE2_ROUND_NANOS = 15;

  private CryptoFunctions() {}

  @HostFunction(name = "recover_key", access = ANY)
  public static int recoverKey(
      ActionContext context,
      @Pointer(32) MemorySpan digest,
      MemorySpan packedSignature,
      MemorySpan result) {
    Signature signature = packedSignature.unpack(Signature::read);
    requireSupported(context, signature.type(), ErrorCode.UNACTIVATED_SIGNATURE_TYPE);
    byte[] key = recover(context, signature, digest).pack();
    // Only a WebAuthn key, whose length varies, may be cut short.
    boolean mayCut = signature.type() == KeyType.WA;
    if (result.length() < (mayCut ? PublicKey.POINT_SIZE : key.length)) {
      throw (mayCut ? ErrorCode.WASM_EXECUTION_ERROR : ErrorCode.OUT_OF_RANGE)
          .because(result.length() + " bytes cannot hold a public key");
    }
    result.putPrefix(key);
    return key.length;
  }

  @HostFunction(name = "assert_recover_key", access = ANY)
  public static void assertRecoverKey(
      ActionContext context,
      @Pointer(32) MemorySpan digest,
      MemorySpan packedSignature,
      MemorySpan packedKey) {
    Signature signature = packedSignature.unpack(Signature::read);
    PublicKey expected = packedKey.unpack(PublicKey::read);
    requireSupported(context, signature.type(), ErrorCode.UNACTIVATED_SIGNATURE_TYPE);
    requireSupported(context, expected.type(), ErrorCode.UNACTIVATED_KEY_TYPE);
    if (!recover(context, signature, digest).equals(expected)) {
      throw ErrorCode.CRYPTO_API.because("the signature was not made by " + expected);
    }
  }

  @HostFunction(name = "k1_recover", access = ANY, feature = Feature.CRYPTO_PRIMITIVES)
  public static int recoverPoint(
      ActionContext context, MemorySpan signature, MemorySpan digest, MemorySpan result) {
    MemorySpan.requireDisjoint(signature, digest, result);
    return deliver(
        Secp256k1.recoverUncompressed(signature.toFixedArray(), digest.toFixedArray()), result);
  }

  @HostFunction(name = "alt_bn128_add", access = ANY, feature = Feature.CRYPTO_PRIMITIVES)
  public static int add(
      ActionContext context, MemorySpan first, MemorySpan second, MemorySpan result) {
    MemorySpan.requireDisjoint(first, second, result);
    return deliver(AltBn128.add(first.toFixedArray(), second.toFixedArray()), result);
  }

  @HostFunction(name = "alt_bn128_mul", access = ANY, feature = Feature.CRYPTO_PRIMITIVES)
  public static int multiply(
      ActionContext context, MemorySpan point, MemorySpan scalar, MemorySpan result) {
    MemorySpan.requireDisjoint(point, scalar, result);
    return deliver(AltBn128.multiply(point.toFixedArray(), scalar.toFixedArray()), result);
  }

  @HostFunction(name = "alt_bn128_pair", access = ANY, feature = Feature.CRYPTO_PRIMITIVES)
  public static int pair(ActionContext context, MemorySpan pairs) {
    return switch (AltBn128.checkPairing(pairs.view(), context::checkDeadline)) {
      case HOLDS -> SUCCESS;
      case FAILS -> 1;
      case MALFORMED -> FAILURE;
    };
  }

  @HostFunction(name = "mod_exp", access = ANY, feature = Feature.CRYPTO_PRIMITIVES)
  public static int modularPower(
      ActionContext context,
      MemorySpan base,
      MemorySpan exponent,
      MemorySpan modulus,
      MemorySpan result) {
    MemorySpan.requireDisjoint(base, exponent, modulus, result);
    context.policy().checkModExp(base.length(), exponent.length(), modulus.length());
    return deliver(
        ModularPower.compute(
            base.toArray(), exponent.toArray(), modulus.toArray(), context::checkDeadline),
        result);
  }

  @HostFunction(name = "blake2_f", access = ANY, feature = Feature.CRYPTO_PRIMITIVES)
  public static int blake2(
      ActionContext context,
      int rounds,
      MemorySpan state,
      MemorySpan block,
      MemorySpan counterLow,
      MemorySpan counterHigh,
      int last,
      MemorySpan result) {
    MemorySpan.requireDisjoint(state, block, counterLow, counterHigh, result);
    context.countWork(BLAKE2_ROUND_NANOS * Integer.toUnsignedLong(rounds));
    return deliver(
        Blake2.compress(
            Integer.toUnsignedLong(rounds),
            state.toFixedArray(),
            block.toFixedArray(),
            counterLow.toFixedArray(),
            counterHigh.toFixedArray(),
            last == 1,
            context::checkDeadline),
        result);
  }

  static void requireSupported(ActionContext context, KeyType type, ErrorCode refusal) {
    if (type.index() >= ProtocolStateRow.of(context.state()).numSupportedKeyTypes()) {
      throw refusal.because(type + " keys and signatures need WEBAUTHN_KEY");
    }
  }

  private static PublicKey recover(ActionContext context, Signature signature, MemorySpan digest) {
    context.policy().checkSignatureSize(signature.variableSize());
    return signature.recover(digest.reader().readDigest(), false);
  }

  private static int deliver(byte @Nullable [] value, MemorySpan result) {
    return value != null && result.putIfFits(value) <= result.length() ? SUCCESS : FAILURE;
  }
}
