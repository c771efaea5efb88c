package dev.nyala.chain.block;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.SignerBatch.Signer;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import org.jspecify.annotations.Nullable;

/**
 * The key that has always signed for a permission, which will likely sign its next transaction too.
 * These are guesses, and decide nothing until a batch confirms them. Thread-safe.
 */
public final class UsualSigners {
  private static final int PERMISSIONS_MAX = 1 << 16;

  /** The signer is null once two keys have signed, since one wrong guess fails a whole batch. */
  private record Usual(@Nullable Signer signer) {
    Usual after(PublicKey key) {
      return signer != null && signer.key().equals(key) ? this : new Usual(null);
    }
  }

  private final Cache<PermissionLevel, Usual> signers =
      Caffeine.newBuilder().maximumSize(PERMISSIONS_MAX).executor(Runnable::run).build();

  @Nullable Signer guess(PackedTransaction transaction) {
    PermissionLevel level = levelOf(transaction);
    Usual known = level == null ? null : signers.getIfPresent(level);
    return known == null ? null : known.signer();
  }

  void learn(PackedTransaction transaction, PublicKey key) {
    PermissionLevel level = levelOf(transaction);
    // A batch takes no other kind, and a WebAuthn key may be of any size.
    var first = new Usual(key instanceof PublicKey.K1 ? new Signer(key) : null);
    if (level != null) {
      signers.asMap().merge(level, first, (known, _) -> known.after(key));
    }
  }

  /** The first permission that a transaction with one signature declares. */
  private static @Nullable PermissionLevel levelOf(PackedTransaction transaction) {
    if (transaction.signatures().size() == 1) {
      for (Action action : transaction.transaction().actions()) {
        if (!action.authorization().isEmpty()) {
          return action.authorization().getFirst();
        }
      }
    }
    return null;
  }
}
