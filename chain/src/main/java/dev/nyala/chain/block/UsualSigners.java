package dev.nyala.chain.block;

import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.SignerBatch.Signer;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The key that has always signed for a permission, which will likely sign its next transaction too.
 * These are guesses, and decide nothing until a batch confirms them. Thread-safe.
 */
public final class UsualSigners {
  /** The size of the hash table. A permission evicts any other that has the same place. */
  private static final int PLACES = 1 << 16;

  /** The signer is null once two keys have signed, since one wrong guess fails a whole batch. */
  private record Entry(PermissionLevel level, @Nullable Signer signer) {}

  private final AtomicReferenceArray<@Nullable Entry> entries = new AtomicReferenceArray<>(PLACES);

  @Nullable Signer guess(PackedTransaction transaction) {
    PermissionLevel level = levelOf(transaction);
    Entry entry = level == null ? null : entryOf(level);
    return entry == null ? null : entry.signer();
  }

  void learn(PackedTransaction transaction, PublicKey key) {
    PermissionLevel level = levelOf(transaction);
    if (level == null) {
      return;
    }
    Entry entry = entryOf(level);
    if (entry == null) {
      entries.set(placeOf(level), new Entry(level, new Signer(key)));
    } else if (entry.signer() != null && !entry.signer().key().equals(key)) {
      entries.set(placeOf(level), new Entry(level, null));
    }
  }

  private @Nullable Entry entryOf(PermissionLevel level) {
    Entry entry = entries.get(placeOf(level));
    return entry != null && entry.level().equals(level) ? entry : null;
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

  private static int placeOf(PermissionLevel level) {
    long golden = 0x9E3779B97F4A7C15L;
    long mixed = (level.actor().bits() ^ Long.reverse(level.permission().bits())) * golden;
    return (int) (((mixed ^ (mixed >>> 32)) * golden) >>> 32) & (PLACES - 1);
  }
}
