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
  /** Each permission has one place, and takes it from whichever was there. */
  private static final int PLACES = 1 << 16;

  /** Without a signer once two keys have signed, since one wrong guess spoils a whole batch. */
  private record Habit(PermissionLevel level, @Nullable Signer signer) {}

  private final AtomicReferenceArray<@Nullable Habit> habits = new AtomicReferenceArray<>(PLACES);

  @Nullable Signer guess(PackedTransaction transaction) {
    PermissionLevel level = levelOf(transaction);
    Habit habit = level == null ? null : habitOf(level);
    return habit == null ? null : habit.signer();
  }

  void learn(PackedTransaction transaction, PublicKey key) {
    PermissionLevel level = levelOf(transaction);
    if (level == null) {
      return;
    }
    Habit habit = habitOf(level);
    if (habit == null) {
      habits.set(placeOf(level), new Habit(level, new Signer(key)));
    } else if (habit.signer() != null && !habit.signer().key().equals(key)) {
      habits.set(placeOf(level), new Habit(level, null));
    }
  }

  private @Nullable Habit habitOf(PermissionLevel level) {
    Habit habit = habits.get(placeOf(level));
    return habit != null && habit.level().equals(level) ? habit : null;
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
