package dev.nyala.chain.consensus;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.util.List;
import java.util.TreeSet;

/** The costly checks of a block that need no state but its own. Any thread may make them. */
public final class BlockVerifier {
  private BlockVerifier() {}

  /** Checks the producer's signatures, and that the header covers the transactions. */
  public static void verifyContent(BlockState state, SignedBlock block) {
    verifySignatures(state, block.producerSignature(), block.extensions().additionalSignatures());
    verifyTransactionRoot(block);
  }

  public static void verifyTransactionRoot(SignedBlock block) {
    Digest root = block.transactionRoot();
    if (!root.equals(block.header().transactionMroot())) {
      throw ErrorCode.BLOCK_VALIDATE.because(
          "the transactions of " + block + " have root " + root + ", not the header's");
    }
    // Under DPoS a repeated last receipt keeps the root. Such a copy must not take the real block's
    // id.
    if (!block.header().isProperSavanna() && repeatsReceipt(block)) {
      throw ErrorCode.BLOCK_VALIDATE.because(block + " repeats a transaction");
    }
  }

  public static void verifySignatures(
      BlockState state, Signature first, List<Signature> additional) {
    BlockSigningAuthority authority = state.signingAuthority();
    if (additional.size() >= authority.keys().size()) {
      throw ErrorCode.WRONG_SIGNING_KEY.because(
          state + " has more signatures than " + state.producer() + " has keys");
    }
    Digest digest = state.signingDigest();
    var signers = new TreeSet<PublicKey>();
    signers.add(first.recover(digest));
    for (Signature signature : additional) {
      if (!signers.add(signature.recover(digest))) {
        throw ErrorCode.WRONG_SIGNING_KEY.because(state + " is signed twice by one key");
      }
    }
    if (authority.countAmong(signers) != signers.size() || !authority.isSatisfiedBy(signers)) {
      throw ErrorCode.WRONG_SIGNING_KEY.because(
          state
              + " is signed by "
              + signers
              + ", which is not the authority of "
              + state.producer());
    }
  }

  private static boolean repeatsReceipt(SignedBlock block) {
    List<TransactionReceipt> receipts = block.transactions();
    for (int run = 1; 2 * run <= receipts.size(); run *= 2) {
      // A deferred transaction could run twice in a block before its id was made unique.
      if (receipts.getLast() instanceof TransactionReceipt.Packed last
          && receipts.get(receipts.size() - 1 - run) instanceof TransactionReceipt.Packed earlier
          && last.id().equals(earlier.id())) {
        return true;
      }
    }
    return false;
  }
}
