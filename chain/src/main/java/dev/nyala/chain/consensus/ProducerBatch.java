package dev.nyala.chain.consensus;

import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.SignerBatch;
import dev.nyala.protocol.crypto.SignerBatch.Signer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Confirms the signatures of many blocks at once. Most producers have one key, so the key that must
 * have signed is known beforehand. For one thread.
 */
public final class ProducerBatch {
  /** For fewer blocks, a batch's fixed cost outweighs what it saves. */
  public static final int MIN_BLOCKS = 64;

  private final SignerBatch batch = new SignerBatch();
  private final Map<PublicKey, Signer> signers = new HashMap<>();

  /** Returns false, and adds nothing, if the block's signatures must be checked on their own. */
  public boolean add(BlockState state, SignedBlock block) {
    BlockSigningAuthority authority = state.signingAuthority();
    if (authority.keys().size() != 1 || !block.extensions().additionalSignatures().isEmpty()) {
      return false;
    }
    PublicKey key = authority.keys().getFirst().key();
    return authority.isSatisfiedBy(Set.of(key))
        && batch.add(
            block.producerSignature(),
            state.signingDigest(),
            signers.computeIfAbsent(key, Signer::new));
  }

  /** Whether every block that was added is signed as its producer's authority demands. */
  public boolean holds() {
    return batch.holds();
  }
}
