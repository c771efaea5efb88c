package dev.nyala.chain.production;

import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The keys that this node can sign with, wherever they are kept. */
public record SignatureProviders(Map<PublicKey, Function<Digest, Signature>> byKey)
    implements BlockBuilder.Signer {
  public static SignatureProviders of(PrivateKey... keys) {
    var byKey = new HashMap<PublicKey, Function<Digest, Signature>>();
    for (PrivateKey key : keys) {
      byKey.put(key.publicKey(), key::sign);
    }
    return new SignatureProviders(byKey);
  }

  public boolean has(PublicKey key) {
    return byKey.containsKey(key);
  }

  public Optional<Signature> sign(PublicKey key, Digest digest) {
    return Optional.ofNullable(byKey.get(key)).map(signer -> signer.apply(digest));
  }

  @Override
  public List<Signature> sign(Digest digest, BlockSigningAuthority authority) {
    return authority.keys().stream().flatMap(entry -> sign(entry.key(), digest).stream()).toList();
  }
}
