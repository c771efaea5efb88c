package dev.nyala.protocol.crypto.bls;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.platform.ffi.NativeFunction;
import dev.nyala.platform.ffi.NativeLibrary;
import dev.nyala.platform.ffi.NativeScratch;

/** The blst library, and those of its functions that belong to neither group. */
final class Blst {
  /** The domains of votes and of proofs of possession. */
  static final String SIGNING = "BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_NUL_";

  static final String POSSESSION = "BLS_POP_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";

  private static final NativeLibrary LIBRARY = NativeLibrary.loadBlst();
  private static final NativeFunction FIELD_FROM_BYTES = function("fp_from_lendian");
  private static final NativeFunction BYTES_FROM_FIELD = function("lendian_from_fp");
  private static final NativeFunction HASH_TO_G2 = function("hash_to_g2");

  static final long NEGATED_G1_GENERATOR = LIBRARY.addressOf("BLS12_381_NEG_G1");

  private Blst() {}

  static NativeFunction function(String name) {
    return LIBRARY.function("blst_".concat(name));
  }

  /** Writes little-endian field elements to {@code target}, in blst's Montgomery form. */
  static void decode(byte[] elements, long target) {
    NativeScratch.write(target, elements);
    for (long at = target; at < target + elements.length; at += BaseField.SIZE) {
      FIELD_FROM_BYTES.call(at, at);
    }
  }

  /** The reverse of {@link #decode}, for {@code size} bytes of elements. */
  static byte[] encode(NativeScratch scratch, long elements, int size) {
    long encoded = scratch.allocate(size);
    for (int at = 0; at < size; at += BaseField.SIZE) {
      BYTES_FROM_FIELD.call(encoded + at, elements + at);
    }
    return NativeScratch.read(encoded, size);
  }

  /** Returns the address of the projective G2 point that {@code message} hashes to. */
  static long hash(NativeScratch scratch, byte[] message, String domain) {
    long point = Group.G2.newProjective(scratch);
    long tag = scratch.copyOf(domain.getBytes(US_ASCII));
    HASH_TO_G2.call(point, scratch.copyOf(message), message.length, tag, domain.length(), 0, 0);
    return point;
  }
}
