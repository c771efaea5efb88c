package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.hash.HashAlgorithm;
import java.security.MessageDigest;
import java.util.Arrays;

/** Hashing. */
public final class HashFunctions {
  private HashFunctions() {}

  @HostFunction(name = "sha1", access = ANY)
  public static void sha1(ActionContext context, MemorySpan data, @Pointer(20) MemorySpan result) {
    result.putPrefix(hash(context, HashAlgorithm.SHA1, data));
  }

  @HostFunction(name = "assert_sha1", access = ANY)
  public static void assertSha1(
      ActionContext context, MemorySpan data, @Pointer(20) MemorySpan expected) {
    requireEqual(hash(context, HashAlgorithm.SHA1, data), expected);
  }

  @HostFunction(name = "sha256", access = ANY)
  public static void sha256(
      ActionContext context, MemorySpan data, @Pointer(32) MemorySpan result) {
    result.putPrefix(hash(context, HashAlgorithm.SHA256, data));
  }

  @HostFunction(name = "assert_sha256", access = ANY)
  public static void assertSha256(
      ActionContext context, MemorySpan data, @Pointer(32) MemorySpan expected) {
    requireEqual(hash(context, HashAlgorithm.SHA256, data), expected);
  }

  @HostFunction(name = "sha512", access = ANY)
  public static void sha512(
      ActionContext context, MemorySpan data, @Pointer(64) MemorySpan result) {
    result.putPrefix(hash(context, HashAlgorithm.SHA512, data));
  }

  @HostFunction(name = "assert_sha512", access = ANY)
  public static void assertSha512(
      ActionContext context, MemorySpan data, @Pointer(64) MemorySpan expected) {
    requireEqual(hash(context, HashAlgorithm.SHA512, data), expected);
  }

  @HostFunction(name = "ripemd160", access = ANY)
  public static void ripemd160(
      ActionContext context, MemorySpan data, @Pointer(20) MemorySpan result) {
    result.putPrefix(hash(context, HashAlgorithm.RIPEMD160, data));
  }

  @HostFunction(name = "assert_ripemd160", access = ANY)
  public static void assertRipemd160(
      ActionContext context, MemorySpan data, @Pointer(20) MemorySpan expected) {
    requireEqual(hash(context, HashAlgorithm.RIPEMD160, data), expected);
  }

  @HostFunction(name = "sha3", access = ANY, feature = Feature.CRYPTO_PRIMITIVES)
  public static void sha3(ActionContext context, MemorySpan data, MemorySpan result, int keccak) {
    MemorySpan.requireDisjoint(data, result);
    result.putPrefix(
        hash(context, keccak == 1 ? HashAlgorithm.KECCAK256 : HashAlgorithm.SHA3_256, data));
  }

  static byte[] hash(ActionContext context, HashAlgorithm algorithm, MemorySpan data) {
    MessageDigest engine = algorithm.newEngine();
    data.forEachChunk(
        (chunk, count) -> {
          engine.update(chunk, 0, count);
          if (count < data.size()) {
            context.checkDeadline();
          }
        });
    return engine.digest();
  }

  private static void requireEqual(byte[] hash, MemorySpan expected) {
    if (!Arrays.equals(hash, expected.toArray())) {
      throw ErrorCode.CRYPTO_API.because("hash mismatch");
    }
  }
}
