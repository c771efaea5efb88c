package dev.nyala.failover.link;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.KDF;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.HKDFParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts and authenticates the frames of one connection, with AES-GCM. Each direction's key comes
 * from the group's secret and both greetings, which hold fresh random numbers, and frames are
 * counted. So a frame cannot be forged, replayed, reordered or reflected.
 */
final class LinkCipher {
  private static final int KEY_BYTES = 32;
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  private static final class Direction {
    private final int mode;
    private final Cipher cipher;
    private final SecretKey key;
    private long frames;

    Direction(int mode, Bytes secret, Bytes senderGreeting, Bytes receiverGreeting) {
      this.mode = mode;
      byte[] context =
          new ByteWriter().writeBytes(senderGreeting).writeBytes(receiverGreeting).toArray();
      try {
        cipher = Cipher.getInstance("AES/GCM/NoPadding");
        key =
            KDF.getInstance("HKDF-SHA256")
                .deriveKey(
                    "AES",
                    HKDFParameterSpec.ofExtract()
                        .addIKM(secret.toArray())
                        .thenExpand(context, KEY_BYTES));
      } catch (GeneralSecurityException lack) {
        throw new IllegalStateException("This JVM lacks AES-GCM or HKDF", lack);
      }
    }

    byte[] next(byte[] input) throws GeneralSecurityException {
      byte[] nonce = ByteBuffer.allocate(NONCE_BYTES).putLong(frames++).array();
      cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
      return cipher.doFinal(input);
    }
  }

  private final Direction outgoing;
  private final Direction incoming;

  LinkCipher(Bytes secret, Bytes ourGreeting, Bytes theirGreeting) {
    outgoing = new Direction(Cipher.ENCRYPT_MODE, secret, ourGreeting, theirGreeting);
    incoming = new Direction(Cipher.DECRYPT_MODE, secret, theirGreeting, ourGreeting);
  }

  byte[] seal(byte[] plain) {
    try {
      return outgoing.next(plain);
    } catch (GeneralSecurityException impossible) {
      throw new IllegalStateException("AES-GCM refused to encrypt", impossible);
    }
  }

  /** Null unless the other end sealed this, as its next frame, with the same secret. */
  byte @Nullable [] open(Bytes frame) {
    try {
      return incoming.next(frame.toArray());
    } catch (GeneralSecurityException _) {
      return null;
    }
  }
}
