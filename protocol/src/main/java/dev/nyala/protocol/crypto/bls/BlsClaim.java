package dev.nyala.protocol.crypto.bls;

import dev.nyala.protocol.Bytes;
import java.util.List;

/**
 * The claim that {@code signature} aggregates each term's message signed by that term's key. A vote
 * has one term; a quorum certificate has one for its strong votes and one for its weak ones.
 */
public record BlsClaim(List<Term> terms, BlsSignature signature) {
  /** A message and the key, perhaps an aggregate, said to have signed it. */
  public record Term(BlsPublicKey key, Bytes message) {}

  public BlsClaim {
    terms = List.copyOf(terms);
  }

  public static BlsClaim of(BlsPublicKey key, Bytes message, BlsSignature signature) {
    return new BlsClaim(List.of(new Term(key, message)), signature);
  }

  /** Without this, the pairing equation would prove nothing. */
  boolean isInSubgroups() {
    for (Term term : terms) {
      if (!term.key.isInSubgroup()) {
        return false;
      }
    }
    return signature.isInSubgroup();
  }
}
