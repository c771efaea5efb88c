package dev.nyala.chain.block;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.SignerBatch;
import dev.nyala.protocol.crypto.SignerBatch.Signer;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The keys that signed a block's transactions. Any number of threads share the recovery, and the
 * one that needs a result works instead of waiting.
 */
public final class BlockKeys {
  private sealed interface Recovery {}

  private record Keys(Set<PublicKey> keys) implements Recovery {}

  private record Failure(ChainException error) implements Recovery {}

  private static final Keys NONE = new Keys(Set.of());

  /** Below this many signatures, a batch's fixed cost outweighs what it saves. */
  static final int BATCH_MIN = 256;

  private record Guess(
      BlockKeys block, int position, PackedTransaction transaction, Signer signer) {}

  private final List<TransactionReceipt> receipts;
  private final Digest chainId;
  private final UsualSigners signers;
  private final AtomicReferenceArray<@Nullable Recovery> results;
  private final AtomicInteger nextUnclaimed = new AtomicInteger();

  public BlockKeys(SignedBlock block, Digest chainId, UsualSigners signers) {
    this.signers = signers;
    receipts = block.transactions();
    this.chainId = chainId;
    results = new AtomicReferenceArray<>(receipts.size());
  }

  public int size() {
    return receipts.size();
  }

  /**
   * Guesses the signers of these blocks' transactions, and verifies all the guesses as one batch.
   * If any is wrong, none is used: every key is then recovered as usual, which corrects the guess.
   *
   * @return for how many transactions the keys are now known
   */
  @CanIgnoreReturnValue
  public static int confirmUsualSigners(List<BlockKeys> blocks) {
    var guesses = new ArrayList<Guess>();
    blocks.forEach(block -> block.guess(guesses));
    if (guesses.size() < BATCH_MIN) {
      return 0;
    }
    var batch = new SignerBatch();
    var claimed = new ArrayList<Guess>(guesses.size());
    for (Guess guess : guesses) {
      PackedTransaction transaction = guess.transaction();
      Digest digest = transaction.signingDigest(guess.block().chainId);
      if (batch.add(transaction.signatures().getFirst(), digest, guess.signer())) {
        claimed.add(guess);
      }
    }
    if (!batch.holds()) {
      return 0;
    }
    for (Guess guess : claimed) {
      guess.block().results.set(guess.position(), new Keys(Set.of(guess.signer().key())));
    }
    return claimed.size();
  }

  private void guess(List<Guess> guesses) {
    for (int position = 0; position < receipts.size(); position++) {
      if (receipts.get(position) instanceof TransactionReceipt.Packed packed) {
        Signer signer = signers.guess(packed.trx());
        if (signer != null) {
          guesses.add(new Guess(this, position, packed.trx(), signer));
        }
      }
    }
  }

  /** Recovers the keys that no other thread has started on. */
  public void recoverAll() {
    while (recoverNext()) {}
  }

  /** The signers of the receipt at this position, or the error in its signatures. */
  Set<PublicKey> of(int position) {
    Recovery result = results.get(position);
    while (result == null) {
      // If another thread is recovering this one and nothing else is left, repeat its work: no
      // wait.
      result = recoverNext() ? results.get(position) : recover(position);
    }
    return switch (result) {
      case Keys(var keys) -> keys;
      case Failure(var error) -> throw error;
    };
  }

  private boolean recoverNext() {
    int position = nextUnclaimed.getAndIncrement();
    if (position >= receipts.size()) {
      return false;
    }
    if (results.get(position) == null) {
      results.set(position, recover(position));
    }
    return true;
  }

  private Recovery recover(int position) {
    if (!(receipts.get(position) instanceof TransactionReceipt.Packed packed)) {
      return NONE;
    }
    try {
      Set<PublicKey> keys = packed.trx().recoverKeys(chainId);
      keys.forEach(key -> signers.learn(packed.trx(), key));
      return new Keys(keys);
    } catch (ChainException error) {
      return new Failure(error);
    }
  }
}
