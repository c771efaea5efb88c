package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.crypto.bls.BlsClaim;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import dev.nyala.protocol.crypto.bls.BlsVerifier;
import java.util.ArrayList;
import java.util.List;

/** Verifies the aggregated signatures of certificates, many with one pairing. Thread-safe. */
public record QcVerifier(BlsVerifier bls) {
  public boolean areAllValid(List<VerifiableQc> certificates) {
    var claims = new ArrayList<BlsClaim>();
    for (VerifiableQc certificate : certificates) {
      for (VerifiableQc.Part part : certificate.parts()) {
        claims.add(claimOf(part, certificate.block().finalityDigest()));
      }
    }
    return claims.isEmpty() || bls.verifyAll(claims);
  }

  public void verify(VerifiableQc certificate) {
    if (!areAllValid(List.of(certificate))) {
      throw ErrorCode.INVALID_QC_SIGNATURE.because(
          "the finalizers listed in the certificate for block "
              + certificate.block().blockNum()
              + " did not make its signature");
    }
  }

  private BlsClaim claimOf(VerifiableQc.Part part, Digest finalityDigest) {
    var terms = new ArrayList<BlsClaim.Term>(2);
    part.votes()
        .strongVotes()
        .ifPresent(
            votes ->
                terms.add(term(part.policy(), votes, VotingPolicies.ballot(finalityDigest, true))));
    part.votes()
        .weakVotes()
        .ifPresent(
            votes ->
                terms.add(
                    term(part.policy(), votes, VotingPolicies.ballot(finalityDigest, false))));
    return new BlsClaim(terms, part.votes().sig());
  }

  private BlsClaim.Term term(FinalizerPolicy policy, VoteBitset votes, byte[] ballot) {
    var keys = new ArrayList<BlsPublicKey>(votes.count());
    for (int i = 0; i < votes.size(); i++) {
      if (votes.get(i)) {
        keys.add(policy.finalizers().get(i).publicKey());
      }
    }
    return new BlsClaim.Term(bls.aggregate(keys), Bytes.wrap(ballot));
  }
}
