package dev.nyala.client;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;

/** Private keys in memory. */
final class LocalSigner implements Signer {
  private final Map<PublicKey, PrivateKey> held = new HashMap<>();

  LocalSigner(Collection<PrivateKey> keys) {
    keys.forEach(key -> held.put(key.publicKey(), key));
  }

  @Override
  public Set<PublicKey> publicKeys() {
    return Set.copyOf(held.keySet());
  }

  @Override
  public SignedTransaction sign(
      SignedTransaction transaction, SortedSet<PublicKey> keys, Digest chainId) {
    Digest digest = transaction.signingDigest(chainId);
    return transaction.plus(keys.stream().map(key -> privateKeyOf(key).sign(digest)).toList());
  }

  private PrivateKey privateKeyOf(PublicKey key) {
    PrivateKey found = held.get(key);
    if (found == null) {
      throw ErrorCode.WALLET_MISSING_PUB_KEY.because("the signer has no private key for " + key);
    }
    return found;
  }
}
