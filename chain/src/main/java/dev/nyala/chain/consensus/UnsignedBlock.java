package dev.nyala.chain.consensus;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockExtensions;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.SignedBlockHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.Signature;
import java.util.List;
import java.util.Optional;

/** A finished block that lacks only its producer's signatures. */
public final class UnsignedBlock {
  private final PendingBlockState plan;
  private final BlockEffects effects;
  private final List<TransactionReceipt> receipts;
  private final Optional<QuorumCertificate> certificate;
  private final BlockState unsigned;

  UnsignedBlock(
      PendingBlockState plan,
      BlockEffects effects,
      BlockHeader header,
      List<TransactionReceipt> receipts,
      Optional<QuorumCertificate> certificate) {
    this.plan = plan;
    this.effects = effects;
    this.receipts = List.copyOf(receipts);
    this.certificate = certificate;
    // Our own blocks take the validator's way too, so that we make none which others would refuse.
    unsigned =
        plan.parent()
            .advance(
                header.id(),
                new SignedBlockHeader(header, Signature.K1.EMPTY),
                header.extensions(),
                new BlockExtensions(List.of(), certificate));
  }

  public Digest signingDigest() {
    return unsigned.signingDigest();
  }

  /** The keys that may sign, and how many must. */
  public BlockSigningAuthority authority() {
    return unsigned.signingAuthority();
  }

  /**
   * Completes the block with signatures of {@link #signingDigest}. The last goes into the header.
   *
   * @throws ChainException unless they satisfy {@link #authority}
   */
  public ProducedBlock sign(List<Signature> signatures) {
    if (signatures.isEmpty()) {
      throw ErrorCode.NO_BLOCK_SIGNATURES.because(
          "no key of " + unsigned.producer() + " has signed " + unsigned);
    }
    var attachments =
        new BlockExtensions(signatures.subList(0, signatures.size() - 1), certificate);
    BlockHeader header = unsigned.header();
    var block = new SignedBlock(header, signatures.getLast(), receipts, attachments.encode());
    // Only a DPoS state holds the signatures.
    BlockState state =
        plan.isSavanna()
            ? unsigned
            : plan.parent()
                .advance(block.id(), block.signedHeader(), header.extensions(), attachments);
    BlockVerifier.verifySignatures(
        state, block.producerSignature(), attachments.additionalSignatures());
    return new ProducedBlock(block, plan.validated(state, effects));
  }
}
