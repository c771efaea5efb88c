package dev.nyala.protocol.crypto;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.nyala.platform.ffi.NativeFunction;
import dev.nyala.platform.ffi.NativeLibrary;
import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** K1 on libsecp256k1, whose contexts may be shared by threads once they are set up. */
final class NativeSecp256k1 extends Secp256k1 {
  static final int PARSED_POINT_SIZE = 64;

  private static final int CONTEXT_NONE = 1;
  private static final int FLAG_COMPRESSED = 0x102;
  private static final int FLAG_UNCOMPRESSED = 0x2;
  private static final int PARSED_SIGNATURE_SIZE = 65;
  private static final int UNCOMPRESSED_POINT_SIZE = 65;

  private static final NativeLibrary LIBRARY = NativeLibrary.loadSecp256k1();

  private final NativeFunction parseSignature =
      function("ecdsa_recoverable_signature_parse_compact");
  private final NativeFunction serializeSignature =
      function("ecdsa_recoverable_signature_serialize_compact");
  private final NativeFunction recoverPoint = function("ecdsa_recover");
  private final NativeFunction signRecoverable = function("ecdsa_sign_recoverable");
  private final NativeFunction createPoint = function("ec_pubkey_create");
  private final NativeFunction parsePoint = function("ec_pubkey_parse");
  private final NativeFunction combinePoints = function("ec_pubkey_combine");
  private final NativeFunction serializePoint = function("ec_pubkey_serialize");
  private final long publicContext = function("context_create").call(CONTEXT_NONE);

  @Override
  byte @Nullable [] recover(byte[] signature, byte[] digest, boolean compressed) {
    try (var scratch = new NativeScratch()) {
      long parsed = scratch.allocate(PARSED_SIGNATURE_SIZE);
      long point = scratch.allocate(PARSED_POINT_SIZE);
      long scalars = scratch.copyOf(signature) + 1;
      int recoveryId = CompactSignature.recoveryId(signature);
      boolean recovered =
          parseSignature.test(publicContext, parsed, scalars, recoveryId)
              && recoverPoint.test(publicContext, point, parsed, scratch.copyOf(digest));
      return recovered ? encode(scratch, point, compressed) : null;
    }
  }

  @Override
  byte[] sign(byte[] secret, byte[] digest) {
    try (var scratch = NativeScratch.forSecrets()) {
      long key = scratch.copyOf(secret);
      long message = scratch.copyOf(digest);
      long parsed = scratch.allocate(PARSED_SIGNATURE_SIZE);
      long compact = scratch.allocate(Signature.COMPACT_SIZE);
      long recoveryId = scratch.allocate(Integer.BYTES);
      long attempts = scratch.allocate(Long.BYTES);
      byte[] signature;
      do {
        signRecoverable.call(Secrets.CONTEXT, parsed, message, key, Nonces.FUNCTION, attempts);
        serializeSignature.call(publicContext, compact + 1, recoveryId, parsed);
        signature = NativeScratch.read(compact, Signature.COMPACT_SIZE);
      } while (!CompactSignature.isCanonical(signature));
      signature[0] =
          (byte) (CompactSignature.COMPRESSED_HEADER + NativeScratch.readInt(recoveryId));
      return signature;
    }
  }

  @Override
  byte[] publicPoint(byte[] secret) {
    try (var scratch = NativeScratch.forSecrets()) {
      long point = scratch.allocate(PARSED_POINT_SIZE);
      createPoint.call(Secrets.CONTEXT, point, scratch.copyOf(secret));
      return encode(scratch, point, true);
    }
  }

  /** Returns the library's form of a compressed point, or null if the curve has no such point. */
  @Nullable Bytes parsePoint(byte[] compressed) {
    try (var scratch = new NativeScratch()) {
      long point = scratch.allocate(PARSED_POINT_SIZE);
      return parsePoint.test(publicContext, point, scratch.copyOf(compressed), compressed.length)
          ? Bytes.wrap(NativeScratch.read(point, PARSED_POINT_SIZE))
          : null;
    }
  }

  /** Adds the parsed points at a list of one or more addresses. False if the sum is infinity. */
  boolean addPoints(long sum, long addresses, long count) {
    return combinePoints.test(publicContext, sum, addresses, count);
  }

  private byte[] encode(NativeScratch scratch, long point, boolean compressed) {
    int size = compressed ? PublicKey.POINT_SIZE : UNCOMPRESSED_POINT_SIZE;
    long encoded = scratch.allocate(size);
    int flag = compressed ? FLAG_COMPRESSED : FLAG_UNCOMPRESSED;
    serializePoint.call(publicContext, encoded, scratch.words(size), point, flag, 0);
    return NativeScratch.read(encoded, size);
  }

  private static NativeFunction function(String name) {
    return LIBRARY.function("secp256k1_".concat(name));
  }

  /** A context blinded against side channels, which only work with secrets needs. */
  private static final class Secrets {
    static final long CONTEXT = blindedContext();

    private static long blindedContext() {
      long context = function("context_create").call(CONTEXT_NONE);
      var seed = new byte[32];
      new SecureRandom().nextBytes(seed);
      try (var scratch = NativeScratch.forSecrets()) {
        function("context_randomize").call(context, scratch.copyOf(seed));
      }
      return context;
    }
  }

  /**
   * The callback that gives each try at a canonical signature the next nonce of RFC 6979. nodeos
   * starts at the second, and so must we to sign the same bytes.
   */
  private static final class Nonces {
    private static final NativeFunction RFC_6979 =
        LIBRARY.functionPointer("secp256k1_nonce_function_rfc6979");
    static final long FUNCTION = callback();

    @SuppressWarnings("UnusedMethod") // The library calls it.
    private static int next(long nonce, long message, long key, long algorithm, long attempts) {
      long attempt = NativeScratch.readLong(attempts) + 1;
      NativeScratch.writeLong(attempts, attempt);
      return (int) RFC_6979.call(nonce, message, key, algorithm, 0, attempt);
    }

    @SuppressWarnings("restricted")
    private static long callback() {
      var shape =
          FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG);
      try {
        MethodHandle next =
            MethodHandles.lookup().findStatic(Nonces.class, "next", shape.toMethodType());
        return Linker.nativeLinker().upcallStub(next, shape, Arena.global()).address();
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("the nonce callback is missing", e);
      }
    }
  }
}
