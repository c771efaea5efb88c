package dev.nyala.client;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.Collection;
import java.util.Set;
import java.util.SortedSet;

/** Holds private keys, and signs with them. */
public interface Signer {
  /** The keys that it can sign with now. */
  Set<PublicKey> publicKeys();

  /** Adds a signature by each of {@code keys}, in their order. */
  SignedTransaction sign(SignedTransaction transaction, SortedSet<PublicKey> keys, Digest chainId);

  /** Signs in this process. */
  static Signer of(Collection<PrivateKey> keys) {
    return new LocalSigner(keys);
  }
}
